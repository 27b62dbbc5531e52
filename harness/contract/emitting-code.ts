// An event names the contract that emitted it, and not the code that ran there.

import type { Address } from '../base/address';
import type { Hex } from '../base/bytes';
import type { ChainEvent } from '../chain/events';
import { asText } from '../scale/value';

/**
 * The hashes of the code that can have emitted `events[index]` at this address, the likeliest
 * first. `resident` is the code that the chain has there, which is right unless the events say more.
 */
export function emittingCode(
  events: readonly ChainEvent[],
  { index, contract, resident }: { index: number; contract: Address; resident: Hex | undefined },
): Hex[] {
  const own = events.flatMap(({ pallet, name, fields }, at) =>
    pallet === 'Contracts' && fields.contract === contract ? [{ name, fields, at }] : [],
  );
  const updates = own.filter(({ name }) => name === 'ContractCodeUpdated');
  // The pallet reports a frame when it ends.
  const ends = own.filter(({ name }) => name === 'Called' || name === 'DelegateCalled');
  const previousEnd = ends.findLast(({ at }) => at < index)?.at ?? -1;
  const nextEnd = ends.find(({ at }) => at > index);
  // A frame that replaces its contract's code runs the old code to its end.
  const pending = updates.find(({ at }) => at > previousEnd);
  const hashes = [
    nextEnd?.fields.code_hash,
    pending?.fields.old_code_hash ?? updates.at(-1)?.fields.new_code_hash ?? resident,
    ...updates.flatMap(({ fields }) => [fields.new_code_hash, fields.old_code_hash]),
    ...ends.map(({ fields }) => fields.code_hash),
  ];
  return [...new Set(hashes.flatMap((hash) => (hash === undefined ? [] : (asText(hash) as Hex))))];
}
