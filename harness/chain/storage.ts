import { concat, fromText } from '../base/bytes';
import { InputError } from '../base/errors';
import { blake2_128, blake2_256, twox } from '../base/hash';
import { Memo } from '../base/memo';
import { decode } from '../scale/decode';
import { encode } from '../scale/encode';
import type { AddressBook, Type, Value } from '../scale/types';
import type { ChainState, Sandbox, StorageWrite } from './chain';
import type { RuntimeMetadata, StorageHasher } from './metadata';

const HASHERS: Record<StorageHasher, (key: Uint8Array) => Uint8Array> = {
  Blake2128: blake2_128,
  Blake2256: blake2_256,
  Blake2128Concat: (key) => concat(blake2_128(key), key),
  Twox128: (key) => twox(key, 128),
  Twox256: (key) => twox(key, 256),
  Twox64Concat: (key) => concat(twox(key, 64), key),
  Identity: (key) => key,
};

const prefixes = new Memo<string, Uint8Array>(1000);

/** The key of a plain item, or what all keys of a map start with. It is shared: do not change it. */
export function storagePrefix(pallet: string, item: string): Uint8Array {
  const hash = (name: string): Uint8Array => twox(fromText(name), 128);
  return prefixes.get(`${pallet}.${item}`, () => concat(hash(pallet), hash(item)));
}

/** The raw key of an item such as `System.Account`, given all of its map keys. */
export function storageKey(
  metadata: RuntimeMetadata,
  name: string,
  keys: readonly unknown[] = [],
  book?: AddressBook,
): Uint8Array {
  const item = metadata.storage(name);
  if (keys.length !== item.keys.length) {
    throw new InputError(`${name} takes ${item.keys.length} keys, found ${keys.length}`);
  }
  const hashed = item.keys.map(({ hasher, type }, at) =>
    HASHERS[hasher](encode(type, keys[at], book)),
  );
  return concat(storagePrefix(item.pallet, item.name), ...hashed);
}

// A local state gives the same bytes for as long as an entry is not written.
const decoded = new WeakMap<Uint8Array, { type: Type; value: Value }>();

/** An item's value or default; `undefined` if it has neither. It is shared: do not change it. */
export async function readStorage(
  state: ChainState,
  name: string,
  ...keys: unknown[]
): Promise<Value | undefined> {
  const { value: type, fallback } = state.metadata.storage(name);
  const bytes = (await state.read(storageKey(state.metadata, name, keys))) ?? fallback;
  if (!bytes) return undefined;
  const known = decoded.get(bytes);
  if (known?.type === type) return known.value;
  const value = decode(type, bytes);
  decoded.set(bytes, { type, value });
  return value;
}

/** The write that gives an item this value; `undefined` removes it. */
export function storageWrite(
  metadata: RuntimeMetadata,
  entry: { name: string; keys?: readonly unknown[]; value: unknown },
  book?: AddressBook,
): StorageWrite {
  const { name, keys, value } = entry;
  return {
    key: storageKey(metadata, name, keys, book),
    value: value === undefined ? undefined : encode(metadata.storage(name).value, value, book),
  };
}

export async function applyWrites(
  sandbox: Sandbox,
  writes: readonly StorageWrite[],
): Promise<void> {
  for (const { key, value, childId } of writes) await sandbox.write(key, value, childId);
}
