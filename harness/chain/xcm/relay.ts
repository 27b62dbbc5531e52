import { toHex, type Hex } from '../../base/bytes';
import { DevnetError } from '../../base/errors';
import { blake2_256 } from '../../base/hash';
import type { Value } from '../../scale/types';
import { asList, asVariant } from '../../scale/value';
import type { EmbeddedChain } from '../embedded/embedded-chain';
import { blockEvents, type ChainEvent } from '../events';
import type { RuntimeMetadata } from '../metadata';
import { readOutbound, type Inbound } from '../parachain/messages';
import { readStorage } from '../storage';
import { decodeXcm, messagesIn, pageOf } from './format';

export const RELAY = 'relay';

/** A parachain's id, or the relay chain. */
export type Endpoint = number | typeof RELAY;

export interface Envelope {
  readonly from: Endpoint;
  readonly to: Endpoint;
  readonly bytes: Uint8Array;
  /** It is no message but a whole page, which suspends or resumes the channel. */
  readonly isSignal?: boolean;
}

/** The block in which a parachain took a message from its queue. */
export interface Arrival {
  readonly blockHash: Hex;
  /** What the message emitted. The last is the queue's own, which tells how it ended. */
  readonly events: readonly ChainEvent[];
}

export interface Delivery extends Envelope {
  /** Absent for an upward message, and for one that its recipient leaves in the queue. */
  readonly arrival?: Arrival | undefined;
}

const MAX_DELIVERIES = 1000;
/** A queue is served in the block after the delivery, unless it is suspended. */
const MAX_BLOCKS_IN_QUEUE = 4;
const ENDINGS = ['Processed', 'ProcessingFailed', 'OverweightEnqueued'];

async function sentIn(from: number, chain: EmbeddedChain, blockHash: Hex): Promise<Envelope[]> {
  const state = await chain.state(blockHash);
  const { upward, horizontal } = await readOutbound(state);
  return [
    ...upward.map((bytes): Envelope => ({ from, to: RELAY, bytes })),
    ...horizontal.flatMap(({ paraId: to, data }): Envelope[] => {
      const messages = messagesIn(state.metadata, data);
      if (!messages) return [{ from, to, bytes: data, isSignal: true }];
      return messages.map((bytes) => ({ from, to, bytes }));
    }),
  ];
}

function inboundOf({ from, bytes, isSignal }: Envelope): Inbound {
  if (from === RELAY) return { downward: [bytes] };
  return { horizontal: [{ paraId: from, data: isSignal ? bytes : pageOf(bytes) }] };
}

/** The queue calls a message by its hash, or by the topic that it sets last. */
function idsOf(metadata: RuntimeMetadata, message: Uint8Array): Value[] {
  const { name, payload } = asVariant(decodeXcm(metadata, message).at(-1) ?? '');
  return [toHex(blake2_256(message)), ...(name === 'SetTopic' ? [payload] : [])];
}

const isEnding = ({ pallet, name }: ChainEvent): boolean =>
  pallet === 'MessageQueue' && ENDINGS.includes(name);

/** Mines, from the block of its delivery on, until a message has left the queue. */
async function arrivalOf(
  chain: EmbeddedChain,
  message: Uint8Array,
  delivered: number,
): Promise<Arrival | undefined> {
  const ids = idsOf((await chain.state()).metadata, message);
  for (let number = delivered; number <= delivered + MAX_BLOCKS_IN_QUEUE; number++) {
    const { hash: blockHash } = (await chain.block(number)) ?? (await chain.mine());
    const events = (await blockEvents(chain, blockHash)).filter((it) => it.extrinsic === undefined);
    const last = events.findIndex((it) => isEnding(it) && ids.includes(it.fields.id ?? null));
    if (last < 0) continue;
    // One that was left in a suspended queue may run in the same block.
    const first = events.slice(0, last).findLastIndex(isEnding) + 1;
    return { blockHash, events: events.slice(first, last + 1) };
  }
  return undefined;
}

/**
 * Stands in for a relay chain: it carries messages between embedded parachains, and keeps their
 * clocks together. It runs no message itself.
 */
export class Relay {
  /** In the order of sending. A block is read at once, since it may leave the history. */
  #waiting: Promise<readonly Envelope[]>[] = [];

  private constructor(private readonly chains: ReadonlyMap<number, EmbeddedChain>) {
    for (const [id, chain] of chains)
      chain.onBlock(({ hash }) => {
        const sent = sentIn(id, chain, hash);
        // `deliver` reports the error, once it gets there.
        sent.catch(() => undefined);
        this.#waiting.push(sent);
      });
  }

  /** Opens a channel each way between every two of these parachains, which are given by id. */
  static async connect(chains: ReadonlyMap<number, EmbeddedChain>): Promise<Relay> {
    for (const [id, chain] of chains) {
      const openChannels = [...chains.keys()].filter((other) => other !== id);
      await chain.mine({ inbound: { openChannels } });
    }
    return new Relay(chains);
  }

  sendDown(to: number, bytes: Uint8Array): void {
    this.#waiting.push(Promise.resolve([{ from: RELAY, to, bytes }]));
  }

  /** Returns the function that brings back the messages that are waiting now. */
  save(): () => void {
    const waiting = [...this.#waiting];
    return () => void (this.#waiting = [...waiting]);
  }

  /**
   * Delivers what was sent, and what that sends in turn, until all chains are idle at one time.
   * Each message gets blocks of its own, so that its events and its effects can be told apart.
   */
  async *deliver(): AsyncGenerator<Delivery> {
    let count = 0;
    do {
      for (let sent; (sent = this.#waiting.shift());) {
        for (const envelope of await sent) {
          if (++count > MAX_DELIVERIES) {
            throw new DevnetError(
              `The chains are still exchanging XCM after ${MAX_DELIVERIES} messages`,
              {
                hint: 'Look for a message that is always answered by another.',
              },
            );
          }
          const arrival = await this.#carry(envelope);
          if (!envelope.isSignal) yield { ...envelope, arrival };
        }
      }
      for (const chain of this.chains.values()) {
        await this.#catchUp(chain);
        // A block sends only so many upward messages.
        const unsent = await readStorage(
          await chain.state(),
          'ParachainSystem.PendingUpwardMessages',
        );
        if (asList(unsent).length > 0) await chain.mine();
      }
    } while (this.#waiting.length > 0);
  }

  async #carry(envelope: Envelope): Promise<Arrival | undefined> {
    const chain = envelope.to === RELAY ? undefined : this.chains.get(envelope.to);
    if (!chain) return undefined;
    await this.#catchUp(chain);
    const { number } = await chain.mine({ inbound: inboundOf(envelope) });
    return envelope.isSignal ? undefined : arrivalOf(chain, envelope.bytes, number);
  }

  /** Mines an empty block at the latest time that any chain has reached. */
  async #catchUp(chain: EmbeddedChain): Promise<void> {
    const { minimumBlockTime } = await chain.state();
    const now = Math.max(...[...this.chains.values()].map(({ head }) => head.timestamp));
    const lag = now - chain.head.timestamp;
    if (lag > 0 && lag >= minimumBlockTime) await chain.clock.advanceTime(lag);
  }
}
