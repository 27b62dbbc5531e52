/** A storage key as bare lower-case hex: a character is a nibble, and strings sort as keys do. */
export type Key = string;

export function toKey(bytes: Uint8Array): Key {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex');
}

export function keyBytes(key: Key): Uint8Array {
  const bytes = new Uint8Array(key.length / 2);
  for (let index = 0; index < bytes.length; index++) {
    bytes[index] = nibbleAt(key, 2 * index) * 16 + nibbleAt(key, 2 * index + 1);
  }
  return bytes;
}

export function nibbleAt(key: Key, position: number): number {
  const code = key.charCodeAt(position);
  return code <= 0x39 ? code - 0x30 : code - 0x57;
}

export const CODE_KEY: Key = Buffer.from(':code').toString('hex');

/** A node keeps all keys with this prefix for child tries, of whatever type. */
export const RESERVED_PREFIX: Key = Buffer.from(':child_storage:').toString('hex');

/** The main trie keeps a child trie's root under this prefix and the child's id. */
export const CHILD_PREFIX: Key = Buffer.from(':child_storage:default:').toString('hex');
