import { equalBytes, toHex } from '../base/bytes';
import { blake2_256 } from '../base/hash';
import { keyBytes, nibbleAt, type Key } from './key';
import { MissingNode, type NodeSource } from './node-source';
import {
  decodeNode,
  EMPTY_NODE,
  encodeNode,
  HASH_LENGTH,
  LazyNode,
  TrieNode,
  type Hasher,
  type Link,
  type StoredValue,
} from './trie-node';

/** 0 keeps every value inside its node; 1 detaches those longer than a hash. */
export type StateVersion = 0 | 1;

/** Where a lazy trie's nodes come from. */
export interface Origin {
  source: NodeSource;
  childId?: Uint8Array;
}

const EMPTY_ROOT = blake2_256(EMPTY_NODE);
const NIBBLES = '0123456789abcdef';

export function storedValue(bytes: Uint8Array, version: StateVersion): StoredValue {
  const detached = version === 1 && bytes.length > HASH_LENGTH;
  return { bytes, detached, hash: undefined, nested: undefined };
}

/**
 * An immutable Merkle trie. A change copies the nodes on one path and shares the rest, along with
 * their hashes: that makes snapshots free and roots incremental.
 * On a lazy trie any method may throw `MissingNode`.
 */
export class Trie {
  static readonly EMPTY = new Trie(undefined, undefined);

  private constructor(
    private readonly root: Link | undefined,
    readonly origin: Origin | undefined,
  ) {}

  static lazy(rootHash: Uint8Array, origin: Origin): Trie {
    return equalBytes(rootHash, EMPTY_ROOT) ? Trie.EMPTY : new Trie(new LazyNode(rootHash), origin);
  }

  get isEmpty(): boolean {
    return this.root === undefined;
  }

  rootHash(): Uint8Array {
    const reference = this.root?.reference() ?? EMPTY_ROOT;
    return reference.length === HASH_LENGTH ? reference : blake2_256(reference);
  }

  /** The root by another hash than the state's. Nothing is cached, and nothing may be lazy. */
  rootHashBy(hash: Hasher): Uint8Array {
    const rehash = (link: Link): TrieNode => {
      const { partial, value, children } = this.#open(link, '');
      const links = children?.map((child) => {
        const node = child && rehash(child);
        const encoded = node && encodeNode(node);
        return encoded && encoded.length >= HASH_LENGTH ? new LazyNode(hash(encoded)) : node;
      });
      const hashed = value?.detached && value.bytes && { ...value, hash: hash(value.bytes) };
      return new TrieNode(partial, hashed || value, links);
    };
    return hash(this.root ? encodeNode(rehash(this.root)) : EMPTY_NODE);
  }

  get(key: Key): Uint8Array | undefined {
    const value = this.find(key);
    return value && this.#bytes(value, key);
  }

  /** Calls `visit` with each node on the way. */
  find(key: Key, visit?: (node: TrieNode) => void): StoredValue | undefined {
    for (let link = this.root, position = 0; link;) {
      const node = this.#open(link, key);
      visit?.(node);
      if (!passes(key, position, node)) return undefined;
      position += node.partial.length;
      if (position === key.length) return node.value;
      link = node.children?.[nibbleAt(key, position++)];
    }
    return undefined;
  }

  /** A trie in which the key has this value, or none. */
  with(key: Key, value: StoredValue | undefined): Trie {
    if (value) return new Trie(this.#insert(this.root, key, 0, value), this.origin);
    if (!this.root || !this.find(key)) return this;
    return new Trie(this.#remove(this.root, key, 0), this.origin);
  }

  /** The keys from `start` on, itself included, in order, for as long as they have the prefix. */
  *keys(prefix: Key = '', start: Key = prefix): Generator<Key> {
    if (this.root) yield* this.#keysUnder(this.root, '', prefix, start < prefix ? prefix : start);
  }

  /** The encodings that prove a key's value, or its absence, against the root. */
  proof(key: Key): Uint8Array[] {
    const path: Uint8Array[] = [];
    const value = this.find(key, (node) => path.push(encodeNode(node)));
    const nodes = path.filter((encoded, depth) => depth === 0 || encoded.length >= HASH_LENGTH);
    return value?.detached ? [...nodes, this.#bytes(value, key)] : nodes;
  }

  /**
   * Walks all that is at hand, without loading: each node, and each key with its value.
   * It leaves out what is in `seen`, and adds the rest to it.
   */
  walk(visit: {
    seen?: WeakSet<object> | undefined;
    encoding(bytes: Uint8Array): void;
    entry(key: Key, value: StoredValue): void;
  }): void {
    const atHand = (hash?: Uint8Array): Uint8Array | undefined =>
      hash && this.origin?.source.get(toHex(hash));
    const isNew = (part: object): boolean =>
      !visit.seen?.has(part) && (visit.seen?.add(part), true);
    const descend = (link: Link | undefined, path: Key): void => {
      if (!link || (link instanceof LazyNode && !link.loaded && !atHand(link.hash))) return;
      if (!isNew(link)) return;
      const node = this.#open(link, path);
      const key = path + node.partial;
      const encoded = encodeNode(node);
      if (link === this.root || encoded.length >= HASH_LENGTH) visit.encoding(encoded);
      const detached = node.value?.detached && (node.value.bytes ?? atHand(node.value.hash));
      if (detached && isNew(detached)) visit.encoding(detached);
      if (node.value) visit.entry(key, node.value);
      node.children?.forEach((child, slot) => descend(child, key + NIBBLES.charAt(slot)));
    };
    descend(this.root, '');
  }

  *#keysUnder(link: Link, path: Key, prefix: Key, start: Key): Generator<Key> {
    // Judged before the node is opened, so that a lazy trie loads only what is in range.
    const inRange = (at: Key): boolean =>
      at >= start.slice(0, at.length) && (at.startsWith(prefix) || prefix.startsWith(at));
    if (!inRange(path)) return;
    const node = this.#open(link, start.startsWith(path) ? start : path);
    const key = path + node.partial;
    if (!inRange(key)) return;
    if (node.value && key >= start) yield key;
    for (const [slot, child] of node.children?.entries() ?? []) {
      if (child) yield* this.#keysUnder(child, key + NIBBLES.charAt(slot), prefix, start);
    }
  }

  #insert(link: Link | undefined, key: Key, position: number, value: StoredValue): TrieNode {
    if (!link) return new TrieNode(key.slice(position), value, undefined);
    let node = this.#open(link, key);
    if (!passes(key, position, node)) node = split(node, key, position);

    const end = position + node.partial.length;
    if (end === key.length) return new TrieNode(node.partial, value, node.children);
    const slot = nibbleAt(key, end);
    const child = this.#insert(node.children?.[slot], key, end + 1, value);
    return new TrieNode(node.partial, node.value, withChild(node.children, slot, child));
  }

  /** The key must be present. */
  #remove(link: Link, key: Key, position: number): Link | undefined {
    const node = this.#open(link, key);
    const end = position + node.partial.length;
    let { value, children = [] } = node;
    if (end === key.length) {
      value = undefined;
    } else {
      const slot = nibbleAt(key, end);
      const child = children[slot];
      children = withChild(children, slot, child && this.#remove(child, key, end + 1));
    }

    const [only, ...others] = children.filter((child) => child !== undefined);
    if (!only) return value && new TrieNode(node.partial, value, undefined);
    if (value || others.length > 0) return new TrieNode(node.partial, value, children);
    const nibble = NIBBLES.charAt(children.indexOf(only));
    const heir = this.#open(only, key.slice(0, end) + nibble);
    return new TrieNode(node.partial + nibble + heir.partial, heir.value, heir.children);
  }

  /** `key` is any path that leads through the node. */
  #open(link: Link, key: Key): TrieNode {
    if (link instanceof TrieNode) return link;
    return (link.loaded ??= decodeNode(this.#fetch(link.hash, key)));
  }

  #bytes(value: StoredValue, key: Key): Uint8Array {
    if (value.bytes) return value.bytes;
    if (value.nested) return value.nested.rootHash();
    return (value.bytes = this.#fetch(value.hash ?? EMPTY_ROOT, key));
  }

  #fetch(hashBytes: Uint8Array, path: Key): Uint8Array {
    if (!this.origin) throw new RangeError('A trie with lazy nodes needs a source');
    const { source, childId } = this.origin;
    const hash = toHex(hashBytes);
    const found = source.get(hash);
    if (found) return found;
    const key = keyBytes(path.length % 2 ? `${path}0` : path);
    throw new MissingNode(source, { hash, key, childId });
  }
}

/** Comparing whole strings is several times as fast as `startsWith`, which goes by character. */
function passes(key: Key, position: number, { partial }: TrieNode): boolean {
  return partial.length === 0 || key.slice(position, position + partial.length) === partial;
}

function withChild(
  children: readonly (Link | undefined)[] | undefined,
  slot: number,
  child: Link | undefined,
): (Link | undefined)[] {
  const copy = children?.slice() ?? new Array<Link | undefined>(16).fill(undefined);
  copy[slot] = child;
  return copy;
}

/** Puts a branch above the node, where its partial key and the new key part ways. */
function split(node: TrieNode, key: Key, position: number): TrieNode {
  let shared = 0;
  while (node.partial[shared] === key[position + shared]) shared++;
  const lower = new TrieNode(node.partial.slice(shared + 1), node.value, node.children);
  const children = withChild(undefined, nibbleAt(node.partial, shared), lower);
  return new TrieNode(node.partial.slice(0, shared), undefined, children);
}
