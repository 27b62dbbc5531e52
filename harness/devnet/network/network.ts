import { UnsupportedError } from '../../base/errors';
import { Queue } from '../../base/queue';
import { EmbeddedChain } from '../../chain/embedded/embedded-chain';
import { decodeXcm } from '../../chain/xcm/format';
import { Relay, RELAY, type Delivery, type Endpoint } from '../../chain/xcm/relay';
import { setSource } from '../actions/perform';
import type { DevnetContext, DevnetSnapshot, Network, Parachain } from '../context';
import type { XcmOutcome } from '../outcome';
import { xcmAction } from './xcm-action';
import { NetworkNames } from './other-names';
import { outcomeOfArrival, STUCK, SUCCEEDED } from './xcm-outcome';

const NEEDED_PALLETS = ['ParachainSystem', 'XcmpQueue', 'MessageQueue', 'PolkadotXcm'];

class RelayedNetwork implements Network {
  readonly #work = new Queue();
  readonly #listeners = new Set<(outcome: XcmOutcome) => void>();

  constructor(
    readonly chains: readonly Parachain[],
    private readonly relay: Relay,
  ) {}

  sendDown(to: DevnetContext, message: Uint8Array): void {
    for (const { id, devnet } of this.chains) if (devnet === to) this.relay.sendDown(id, message);
  }

  deliver(): Promise<void> {
    return this.#work.run(async () => {
      for await (const delivery of this.relay.deliver()) {
        const outcome = await this.#outcomeOf(delivery);
        for (const listener of this.#listeners) listener(outcome);
      }
    });
  }

  onDelivery(listener: (outcome: XcmOutcome) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  snapshot(): Promise<DevnetSnapshot> {
    return this.#work.run(async () => {
      const parts: DevnetSnapshot[] = [];
      for (const { devnet } of this.chains) parts.push(await devnet.snapshotOfOwnChain());
      const restoreMessages = this.relay.save();
      const restore = async (): Promise<void> => {
        for (const part of parts) await part.restore();
        restoreMessages();
      };
      return { restore: () => this.#work.run(restore) };
    });
  }

  #at(endpoint: Endpoint): Parachain | undefined {
    return this.chains.find(({ id }) => id === endpoint);
  }

  async #outcomeOf({ from, to, bytes, arrival }: Delivery): Promise<XcmOutcome> {
    const [sender, recipient] = [this.#at(from), this.#at(to)];
    const { devnet } = (recipient ?? sender) as Parachain;
    const { chain } = devnet;
    const after = await chain.state(arrival?.blockHash);
    const instructions = decodeXcm(after.metadata, bytes);
    const ending = arrival
      ? await outcomeOfArrival(devnet, arrival, { from, instructions, version: bytes[0] })
      : recipient
        ? STUCK
        : SUCCEEDED;
    const route = { from: sender?.name ?? RELAY, to: recipient?.name ?? RELAY };
    const outcome = { ...ending, ...route, instructions };
    const before = arrival ? await chain.state(after.block.parentHash) : after;
    setSource(outcome, { devnet, action: xcmAction(devnet, route), before, after });
    return outcome;
  }
}

/** Closes and refuses a chain that cannot be one of a network. */
export async function checkParachain(chain: DevnetContext['chain']): Promise<void> {
  const { metadata } = await chain.state();
  const lacked = NEEDED_PALLETS.find((pallet) => !metadata.hasPallet(pallet));
  if (lacked === undefined) return;
  await chain.close();
  const message = `The runtime ${metadata.version.specName} has no pallet ${lacked}, which "chains" needs`;
  throw new UnsupportedError(message, {
    hint: 'Leave out --runtime to use the shipped parachain runtime.',
  });
}

/** Opens channels between these parachains, and lets each know the others' names. */
export async function connectNetwork(chains: readonly Parachain[]): Promise<void> {
  const embedded = chains.flatMap(({ id, devnet: { chain } }) =>
    chain instanceof EmbeddedChain ? [[id, chain] as const] : [],
  );
  const network = new RelayedNetwork(chains, await Relay.connect(new Map(embedded)));
  const names = new NetworkNames(chains);
  for (const { devnet } of chains) {
    devnet.network = network;
    devnet.names.others = names;
  }
  await network.deliver();
}
