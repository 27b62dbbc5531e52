import type { Address } from '../base/address';
import type { Hex } from '../base/bytes';
import type { Chain, ChainState } from '../chain/chain';
import type { ChainEvent } from '../chain/events';
import { codeHashAt } from '../contract/contract-state';
import { emittingCode } from '../contract/emitting-code';
import { asEmission, decodeEmission, type Emission } from '../contract/events';
import type { DevnetContext } from './context';
import type { Names } from './names';
import type { DevnetEvent } from './outcome';

async function codeBefore(
  chain: Chain,
  state: ChainState,
  contract: Address,
): Promise<Hex | undefined> {
  const before = await chain.state(state.block.parentHash).catch(() => undefined);
  return before && codeHashAt(before, contract);
}

function decoded(names: Names, emission: Emission, codeHashes: Hex[]): DevnetEvent | undefined {
  const { contract } = emission;
  for (const artifact of names.artifactsFor(contract, codeHashes)) {
    const event = decodeEmission(artifact.abi, emission);
    if (!event) continue;
    const declared = names
      .allAt(contract)
      .find((it) => it.artifact?.codeHash === artifact.codeHash);
    const source = declared?.name ?? names.nameOf(contract);
    const named = { source, name: event.spec.name, contract, fields: event.fields };
    return Object.defineProperty(named, 'codeHash', { value: artifact.codeHash });
  }
  return undefined;
}

/**
 * Reads each contract's events with the metadata of the code that emitted them, where it is known.
 * `state` is the one that they left behind, or for a dry run the one that it met.
 */
export async function nameEvents(
  { chain, names }: DevnetContext,
  events: readonly ChainEvent[],
  state: ChainState,
): Promise<DevnetEvent[]> {
  const residents = new Map<Address, Hex | undefined>();

  async function nameEmission(emission: Emission, index: number): Promise<DevnetEvent | undefined> {
    const { contract } = emission;
    const decodedWith = (resident: Hex | undefined): DevnetEvent | undefined =>
      decoded(names, emission, emittingCode(events, { index, contract, resident }));
    if (!residents.has(contract)) residents.set(contract, await codeHashAt(state, contract));
    // The contract may have terminated, or been upgraded by another operation of the block.
    return (
      decodedWith(residents.get(contract)) ?? decodedWith(await codeBefore(chain, state, contract))
    );
  }

  const named: DevnetEvent[] = [];
  for (const [index, raw] of events.entries()) {
    const plain = { source: raw.pallet, name: raw.name, fields: raw.fields };
    const emission = asEmission(raw);
    if (!emission) {
      named.push(plain);
      continue;
    }
    const event = (await nameEmission(emission, index)) ?? {
      ...plain,
      contract: emission.contract,
    };
    named.push(Object.defineProperty(event, 'raw', { value: raw }));
  }
  return named;
}
