import { concat, toHex, type Hex } from '../base/bytes';
import type { RuntimeMetadata } from '../chain/metadata';
import { storagePrefix } from '../chain/storage';
import { withLength } from '../scale/primitives';
import { ScaleReader } from '../scale/reader';
import { instrumentsCode } from './earlier-pallets';

const CODE_HASH_LENGTH = 32;
const KEY_LENGTH = 32 + CODE_HASH_LENGTH;

/** Code as the pallet loads it for a frame. */
export interface StoredCode {
  codeHash: Hex;
  code: Uint8Array;
  /** The stored value, with other code in it. */
  with(code: Uint8Array): Uint8Array;
}

/** The code in an entry of the main trie, if the pallet runs code from there. */
export function codeIn(
  metadata: RuntimeMetadata,
  key: Uint8Array,
  value: Uint8Array,
): StoredCode | undefined {
  if (key.length !== KEY_LENGTH) return undefined;
  const isInstrumented = instrumentsCode(metadata);
  const prefix = storagePrefix('Contracts', isInstrumented ? 'CodeStorage' : 'PristineCode');
  if (prefix.some((byte, index) => key[index] !== byte)) return undefined;
  const reader = new ScaleReader(value);
  // The version of the weights, and the least and most pages of memory.
  if (isInstrumented) void [reader.compact(), reader.compact(), reader.compact()];
  const head = value.subarray(0, reader.offset);
  const [code, tail] = [reader.prefixed(), reader.rest()];
  const codeHash = toHex(key.subarray(prefix.length));
  return { codeHash, code, with: (other) => concat(head, withLength(other), tail) };
}
