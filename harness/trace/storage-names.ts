import { equalBytes } from '../base/bytes';
import type { Artifact } from '../contract/artifact';
import { cellsOf } from '../contract/storage-layout';
import type { Type } from '../scale/types';

export const ROOT_CELL = 'self';
const ROOT_KEY_LENGTH = 4;

export interface FoundCell {
  /** Such as `balances` or `data.allowances`. The root struct is `self`. */
  name: string;
  type: Type;
  /** The rest of the key: a mapping's own. */
  subKey: Uint8Array;
}

/** The cell that a storage key belongs to. */
export function findCell(artifact: Artifact, key: Uint8Array): FoundCell | undefined {
  const start = key.subarray(0, ROOT_KEY_LENGTH);
  const startingWith = (bytes: Uint8Array): ReturnType<typeof cellsOf>[number] | undefined =>
    cellsOf(artifact).findLast((cell) => equalBytes(cell.key.subarray(0, ROOT_KEY_LENGTH), bytes));
  // Previews of ink! 5 spell keys in the byte order of the other metadata version.
  const cell = startingWith(start) ?? startingWith(start.toReversed());
  const subKey = key.subarray(cell && equalBytes(key, cell.key) ? key.length : ROOT_KEY_LENGTH);
  if (!cell || (cell.path.length === 0 && subKey.length > 0)) return undefined;
  return { name: cell.path.join('.') || ROOT_CELL, type: cell.type, subKey };
}

export function storageFieldName(artifact: Artifact, key: Uint8Array): string | undefined {
  return findCell(artifact, key)?.name;
}
