// The values that an action brings to light, for later actions to use.

import type { ChainEvent } from '../../chain/events';
import type { Artifact } from '../../contract/artifact';
import { asEmission, decodeEmission } from '../../contract/events';
import type { DevnetContext } from '../../devnet/context';
import { tryDecode } from '../../scale/decode';
import { ADDRESS_TYPE, unsigned, type Type, type Value } from '../../scale/types';
import { findCell } from '../../trace/storage-names';
import { addSlots, type Slot } from '../values/slots';

export const RETURNED = 'returned';
export const STORED = 'storage';
/** A key in a child trie starts with the hash of the contract's own key. */
const KEY_HASH_LENGTH = 16;
const HASH_TYPE: Type = { kind: 'bytes', length: 32 };

export function addReturned(slots: Slot[], type: Type | undefined, value: Value | undefined): void {
  if (!type || type.kind === 'unit' || value === undefined) return;
  // An `Err` without the revert flag is not of the type of a success.
  if (typeof value === 'object' && value !== null && 'Err' in value && type.kind !== 'enum') return;
  addSlots(slots, { name: 'id', type, value, path: [RETURNED] });
}

export function addEmitted(
  slots: Slot[],
  events: readonly ChainEvent[],
  { names, entryPoint }: DevnetContext,
): void {
  for (const event of events) {
    if (event.name === 'Instantiated' && typeof event.fields.contract === 'string') {
      slots.push({
        name: 'contract',
        type: ADDRESS_TYPE,
        value: event.fields.contract,
        path: [event.name],
      });
    }
    const emission = asEmission(event);
    if (!emission || emission.contract === entryPoint) continue;
    const declared = names.at(emission.contract)?.artifact;
    for (const { abi } of declared ? [declared] : names.code.added()) {
      const decoded = decodeEmission(abi, emission);
      if (!decoded) continue;
      const { spec, fields } = decoded;
      addSlots(slots, {
        name: spec.name,
        type: spec.fields,
        value: fields,
        path: ['event', spec.name],
      });
      break;
    }
  }
}

/** Metadata does not say what a mapping's keys are, so they are read by their size. */
function keyTypes(length: number): Type[] {
  if (length === 32) return [ADDRESS_TYPE, HASH_TYPE];
  return [1, 2, 4, 8, 16].includes(length) ? [unsigned(8 * length)] : [];
}

export interface StoredCell {
  readonly artifact: Artifact;
  /** In the child trie. */
  readonly key: Uint8Array;
  readonly value: Uint8Array;
}

export function addStored(slots: Slot[], { artifact, key, value }: StoredCell): void {
  const cell = findCell(artifact, key.subarray(KEY_HASH_LENGTH));
  if (!cell) return;
  const { name, subKey } = cell;
  const add = (type: Type, bytes: Uint8Array, part: string): void => {
    const decoded = tryDecode(type, bytes);
    if (decoded !== undefined)
      addSlots(slots, { name, type, value: decoded, path: [STORED, name, part] });
  };
  add(cell.type, value, 'value');
  for (const type of keyTypes(subKey.length)) add(type, subKey, `${type.kind} key`);
}
