import { NO_BYTES } from '../../base/bytes';
import { encodeCompact, encodeInteger } from '../../scale/primitives';
import { DecodeError, ScaleReader } from '../../scale/reader';
import type { Removal } from '../execution';
import { keyBytes, RESERVED_PREFIX, type Key } from '../key';
import { pooled } from '../pooled';
import type { Host, HostFunctions } from './host';

const NONE = Uint8Array.of(0);
const SOME = Uint8Array.of(1);
const MAX_ITEMS = 2 ** 32 - 1;

/** Adds an item to an encoded list. Like a node, it starts afresh if the old value is no list. */
function appended(list: Uint8Array | undefined, item: Uint8Array): Uint8Array {
  const reader = new ScaleReader(list ?? NO_BYTES);
  try {
    const count = reader.remaining > 0 ? reader.length() : 0;
    if (count < MAX_ITEMS) return pooled([encodeCompact(count + 1), reader.rest(), item]);
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
  }
  return pooled([encodeCompact(1), item]);
}

/** The main trie and the child tries. `id` is a child trie's, and absent for the main one. */
export function storageFunctions(host: Host): HostFunctions {
  const hex = (slice: bigint): Key => host.heap.hex(slice);
  const childOf = (id: bigint | undefined): Key | undefined =>
    id === undefined ? undefined : hex(id);

  const optionalBytes = (bytes: Uint8Array | undefined): bigint =>
    bytes ? host.heap.putSome(bytes) : host.heap.putSlice(NONE);

  const removal = ({ complete, count }: Removal): bigint =>
    host.heap.putSlice(Uint8Array.of(complete ? 0 : 1), encodeInteger(count, 4));

  function lookUp(key: bigint, id?: bigint): Uint8Array | undefined {
    const { execution, heap } = host;
    const value = execution.read(hex(key), childOf(id));
    if (id !== undefined) {
      execution.observer?.childStorage?.('read', heap.view(id), heap.view(key), value);
    } else if (value) {
      return execution.observer?.storageGet?.(heap.view(key), value) ?? value;
    }
    return value;
  }

  function readInto(value: Uint8Array | undefined, out: bigint, offset: number): bigint {
    if (!value) return host.heap.putSlice(NONE);
    // A view of a short array gives it a buffer of its own, which is slow.
    const rest = offset === 0 ? value : value.subarray(offset >>> 0);
    const target = host.heap.view(out);
    target.set(rest.length > target.length ? rest.subarray(0, target.length) : rest);
    return host.heap.putSlice(SOME, encodeInteger(rest.length, 4));
  }

  function write(key: bigint, slice: bigint | undefined, id?: bigint): void {
    const { execution, heap } = host;
    const name = hex(key);
    // A child trie's root cannot be set by hand.
    if (id === undefined && name.startsWith(RESERVED_PREFIX)) return;
    const value = slice === undefined ? undefined : heap.view(slice).slice();
    execution.write(name, value, childOf(id));
    if (id !== undefined) {
      execution.observer?.childStorage?.('write', heap.view(id), heap.view(key), value);
    } else {
      execution.observer?.storageSet?.(heap.view(key));
    }
  }

  function clear(prefix: Key, optionalLimit?: bigint, id?: bigint): Removal {
    const coversChildren = RESERVED_PREFIX.startsWith(prefix) || prefix.startsWith(RESERVED_PREFIX);
    if (id === undefined && coversChildren) return { complete: true, count: 0 };
    const reader = new ScaleReader(
      optionalLimit === undefined ? NONE : host.heap.view(optionalLimit),
    );
    const limit = reader.byte() === 1 ? Number(reader.unsigned(4)) : Infinity;
    return host.execution.clearPrefix(prefix, limit, childOf(id));
  }

  function nextKey(key: bigint, id?: bigint): bigint {
    const next = host.execution.state.nextKey(hex(key), childOf(id));
    return optionalBytes(next === undefined ? undefined : keyBytes(next));
  }

  const root = (id?: bigint): bigint =>
    host.heap.putSlice(host.execution.state.rootHash(childOf(id)));

  return {
    ext_storage_get_version_1: (key: bigint) => optionalBytes(lookUp(key)),
    ext_storage_read_version_1: (key: bigint, out: bigint, offset: number) =>
      readInto(lookUp(key), out, offset),
    ext_storage_exists_version_1: (key: bigint) => Number(host.execution.has(hex(key))),
    ext_storage_set_version_1: (key: bigint, value: bigint) => write(key, value),
    ext_storage_clear_version_1: (key: bigint) => write(key, undefined),
    ext_storage_append_version_1: (key: bigint, item: bigint) =>
      host.execution.write(hex(key), appended(lookUp(key), host.heap.view(item))),
    ext_storage_clear_prefix_version_1: (prefix: bigint) => void clear(hex(prefix)),
    ext_storage_clear_prefix_version_2: (prefix: bigint, limit: bigint) =>
      removal(clear(hex(prefix), limit)),
    ext_storage_next_key_version_1: (key: bigint) => nextKey(key),
    ext_storage_root_version_1: () => root(),
    ext_storage_root_version_2: () => root(),
    ext_storage_changes_root_version_1: () => optionalBytes(undefined),
    ext_storage_start_transaction_version_1: () => host.execution.startTransaction(),
    ext_storage_commit_transaction_version_1: () => host.execution.endTransaction('commit'),
    ext_storage_rollback_transaction_version_1: () => host.execution.endTransaction('rollback'),

    ext_default_child_storage_get_version_1: (id: bigint, key: bigint) =>
      optionalBytes(lookUp(key, id)),
    ext_default_child_storage_read_version_1: (id: bigint, key: bigint, out: bigint, at: number) =>
      readInto(lookUp(key, id), out, at),
    ext_default_child_storage_exists_version_1: (id: bigint, key: bigint) =>
      Number(lookUp(key, id) !== undefined),
    ext_default_child_storage_set_version_1: (id: bigint, key: bigint, value: bigint) =>
      write(key, value, id),
    ext_default_child_storage_clear_version_1: (id: bigint, key: bigint) =>
      write(key, undefined, id),
    ext_default_child_storage_clear_prefix_version_1: (id: bigint, prefix: bigint) =>
      void clear(hex(prefix), undefined, id),
    ext_default_child_storage_clear_prefix_version_2: (id: bigint, prefix: bigint, limit: bigint) =>
      removal(clear(hex(prefix), limit, id)),
    ext_default_child_storage_storage_kill_version_1: (id: bigint) => void clear('', undefined, id),
    ext_default_child_storage_storage_kill_version_2: (id: bigint, limit: bigint) =>
      Number(clear('', limit, id).complete),
    ext_default_child_storage_storage_kill_version_3: (id: bigint, limit: bigint) =>
      removal(clear('', limit, id)),
    ext_default_child_storage_next_key_version_1: (id: bigint, key: bigint) => nextKey(key, id),
    ext_default_child_storage_root_version_1: (id: bigint) => root(id),
    ext_default_child_storage_root_version_2: (id: bigint) => root(id),
  };
}
