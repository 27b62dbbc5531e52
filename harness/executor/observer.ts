/**
 * Watches the host calls of one runtime call, in order.
 * The byte arrays are views of the runtime's memory: copy what you keep.
 */
export interface HostObserver {
  /** The call starts, or starts again because an attempt was dropped. */
  start?(): void;
  /** May answer in place of blake2-256, with a result of the same length. */
  hash?(data: Uint8Array): Uint8Array | undefined;
  /** May give a value in place of the one found under a key of the main trie, for this read. */
  storageGet?(key: Uint8Array, value: Uint8Array): Uint8Array | undefined;
  /** A key of the main trie is set or cleared, perhaps in a transaction that is then undone. */
  storageSet?(key: Uint8Array): void;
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
