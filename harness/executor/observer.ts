export type HashName = 'blake2_128' | 'blake2_256' | 'keccak_256' | 'sha2_256';

/**
 * Watches the host calls of one runtime call, in order.
 * The byte arrays are views of the runtime's memory: copy what you keep.
 */
export interface HostObserver {
  /** The call starts, or starts again because lazy state had to be loaded. */
  start?(): void;
  /** May answer in place of the hash function, with a result of the same length. */
  hash?(name: HashName, data: Uint8Array): Uint8Array | undefined;
  /** May give a value in place of the one found under a key of the main trie, for this read. */
  storageGet?(key: Uint8Array, value: Uint8Array): Uint8Array | undefined;
  /** A child trie is read or written. `value` is what was found, or what is being stored. */
  childStorage?(
    access: 'read' | 'write',
    childId: Uint8Array,
    key: Uint8Array,
    value: Uint8Array | undefined,
  ): void;
  /** The runtime opens or closes a storage transaction, as it does around each contract frame. */
  transaction?(action: 'start' | 'commit' | 'rollback'): void;
}
