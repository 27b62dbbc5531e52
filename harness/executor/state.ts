import { toHex, type Hex } from '../base/bytes';
import { CHILD_PREFIX, keyBytes, type Key } from './key';
import type { NodeSource } from './node-source';
import { storedValue, Trie, type StateVersion } from './trie';
import type { StoredValue } from './trie-node';

/** Every key and value, in the form of a raw chain spec's genesis. */
export interface FlatState {
  top: Record<Hex, Hex>;
  childrenDefault: Record<Hex, Record<Hex, Hex>>;
}

/**
 * A chain's whole storage, immutable: the main trie with its child tries.
 * `child` is a child trie's id. Use a lazy state inside `withLoading`.
 */
export class State {
  static readonly EMPTY = new State(Trie.EMPTY);

  protected constructor(private readonly main: Trie) {}

  static lazy(rootHash: Uint8Array, source: NodeSource): State {
    return new State(Trie.lazy(rootHash, { source }));
  }

  rootHash(child?: Key): Uint8Array {
    return this.#trie(child).rootHash();
  }

  get(key: Key, child?: Key): Uint8Array | undefined {
    return this.#trie(child).get(key);
  }

  /** Without loading a long value. It is the same object in every state until it is written. */
  stored(key: Key, child?: Key): StoredValue | undefined {
    return this.#trie(child).find(key);
  }

  /** A state in which the key has this value, or none. It keeps `value`: do not change that. */
  with(key: Key, value: Uint8Array | undefined, version: StateVersion, child?: Key): State {
    const trie = this.#trie(child).with(key, value && storedValue(value, version));
    if (child === undefined) return new State(trie);
    const root = { bytes: undefined, detached: false, hash: undefined, nested: trie };
    return new State(this.main.with(CHILD_PREFIX + child, trie.isEmpty ? undefined : root));
  }

  /** The keys with a prefix, in order, from `start` on. */
  keys(prefix: Key, start?: Key, child?: Key): Iterable<Key> {
    return this.#trie(child).keys(prefix, start);
  }

  nextKey(key: Key, child?: Key): Key | undefined {
    const [next] = this.keys('', `${key}00`, child);
    return next;
  }

  /** What `state_getReadProof` and `state_getChildReadProof` answer. */
  proof(keys: readonly Key[], child?: Key): Uint8Array[] {
    const nodes = keys.flatMap((key) => this.#trie(child).proof(key));
    if (child !== undefined) nodes.push(...this.main.proof(CHILD_PREFIX + child));
    return [...new Map(nodes.map((node) => [toHex(node), node])).values()];
  }

  /** On a lazy state this loads everything. */
  flatten(): FlatState {
    const entriesOf = (trie: Trie, keys: Key[]): Record<Hex, Hex> =>
      Object.fromEntries(keys.map((key) => [`0x${key}`, toHex(trie.get(key) ?? keyBytes(''))]));
    const ownKeys = [...this.main.keys()].filter((key) => !key.startsWith(CHILD_PREFIX));
    const flat: FlatState = { top: entriesOf(this.main, ownKeys), childrenDefault: {} };
    for (const key of this.main.keys(CHILD_PREFIX)) {
      const child = key.slice(CHILD_PREFIX.length);
      const trie = this.#trie(child);
      flat.childrenDefault[`0x${child}`] = entriesOf(trie, [...trie.keys()]);
    }
    return flat;
  }

  /**
   * The trie nodes and long values that are at hand, without loading more.
   * `State.lazy(state.rootHash(), sourceOf(state.nodes()))` is the same state again.
   * With `seen`, only those that no earlier call with it gave.
   */
  nodes(seen?: WeakSet<object>): Uint8Array[] {
    const nodes: Uint8Array[] = [];
    const encoding = (bytes: Uint8Array): void => void nodes.push(bytes);
    this.main.walk({
      seen,
      encoding,
      entry: (key, value) => {
        if (!key.startsWith(CHILD_PREFIX)) return;
        this.#nested(value, key.slice(CHILD_PREFIX.length)).walk({
          seen,
          encoding,
          entry: () => {},
        });
      },
    });
    return nodes;
  }

  #trie(child: Key | undefined): Trie {
    if (child === undefined) return this.main;
    const root = this.main.find(CHILD_PREFIX + child);
    return root ? this.#nested(root, child) : Trie.EMPTY;
  }

  #nested(root: StoredValue, child: Key): Trie {
    if (root.nested instanceof Trie) return root.nested;
    const source = this.main.origin?.source;
    if (!root.bytes || !source) return Trie.EMPTY;
    return (root.nested = Trie.lazy(root.bytes, { source, childId: keyBytes(child) }));
  }
}
