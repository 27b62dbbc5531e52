import { blake2_256 } from '../base/hash';
import { encodeCompact } from '../scale/primitives';
import { ScaleReader } from '../scale/reader';
import { keyBytes, toKey, type Key } from './key';
import { pooled } from './pooled';

/** Something that is stored as its own root hash: a child trie. */
export interface Nested {
  rootHash(): Uint8Array;
}

export interface StoredValue {
  /** Absent for a child trie, and while a lazy value is known only by its hash. */
  bytes: Uint8Array | undefined;
  /** State version 1 keeps a long value outside its node, which holds the hash instead. */
  readonly detached: boolean;
  hash: Uint8Array | undefined;
  nested: Nested | undefined;
}

/** A node of Substrate's base-16 Merkle trie. Only its caches ever change. */
export class TrieNode {
  #reference: Uint8Array | undefined;

  constructor(
    /** The nibbles between the parent's branch and this node. */
    readonly partial: Key,
    readonly value: StoredValue | undefined,
    /** Sixteen slots in a branch, and none in a leaf. */
    readonly children: readonly (Link | undefined)[] | undefined,
  ) {}

  /** What the parent holds: the hash of the encoding, or the encoding itself if it is shorter. */
  reference(): Uint8Array {
    if (!this.#reference) {
      const encoded = encodeNode(this);
      this.#reference = encoded.length < HASH_LENGTH ? encoded.slice() : blake2_256(encoded);
    }
    return this.#reference;
  }
}

/** A node that is known by its hash, and loaded on first use. */
export class LazyNode {
  loaded: TrieNode | undefined;

  constructor(readonly hash: Uint8Array) {}

  reference(): Uint8Array {
    return this.hash;
  }
}

export type Hasher = (data: Uint8Array) => Uint8Array;

export type Link = TrieNode | LazyNode;

export const HASH_LENGTH = 32;
export const EMPTY_NODE = Uint8Array.of(0);

interface Header {
  /** The first byte's high bits; the rest of it starts the count of nibbles. */
  tag: number;
  countMask: number;
  branch: boolean;
  value: 'none' | 'inline' | 'detached';
}

const LEAF: Header = { tag: 0x40, countMask: 0x3f, branch: false, value: 'inline' };
const DETACHED_LEAF: Header = { tag: 0x20, countMask: 0x1f, branch: false, value: 'detached' };
const BARE_BRANCH: Header = { tag: 0x80, countMask: 0x3f, branch: true, value: 'none' };
const BRANCH: Header = { tag: 0xc0, countMask: 0x3f, branch: true, value: 'inline' };
const DETACHED_BRANCH: Header = { tag: 0x10, countMask: 0x0f, branch: true, value: 'detached' };
const HEADERS = [LEAF, DETACHED_LEAF, BARE_BRANCH, BRANCH, DETACHED_BRANCH];

function headerOf({ value, children }: TrieNode): Header {
  if (!value) return BARE_BRANCH;
  if (children) return value.detached ? DETACHED_BRANCH : BRANCH;
  return value.detached ? DETACHED_LEAF : LEAF;
}

function encodeValue(value: StoredValue): Uint8Array[] {
  const bytes = value.bytes ?? value.nested?.rootHash() ?? new Uint8Array(0);
  if (value.detached) return [(value.hash ??= blake2_256(bytes))];
  return [encodeCompact(bytes.length), bytes];
}

const HASH_PREFIX = encodeCompact(HASH_LENGTH);

export function encodeNode(node: TrieNode): Uint8Array {
  const { partial, value, children } = node;
  const { tag, countMask } = headerOf(node);
  const header = [tag | Math.min(partial.length, countMask)];
  for (let rest = partial.length - countMask; rest >= 0; rest -= 255) {
    header.push(Math.min(rest, 255));
  }

  const parts = [Uint8Array.from(header), keyBytes(partial.length % 2 ? `0${partial}` : partial)];
  if (children) {
    const present = children.reduce((bits, child, slot) => (child ? bits | (1 << slot) : bits), 0);
    parts.push(Uint8Array.of(present & 0xff, present >> 8));
  }
  if (value) parts.push(...encodeValue(value));
  for (const child of children ?? []) {
    const reference = child?.reference();
    if (!reference) continue;
    const isHash = reference.length === HASH_LENGTH;
    parts.push(isHash ? HASH_PREFIX : encodeCompact(reference.length), reference);
  }
  return pooled(parts);
}

/** `omitted` stands for each child that a compact proof has left out. */
export function decodeNode(encoded: Uint8Array, omitted?: Link): TrieNode {
  const reader = new ScaleReader(encoded);
  const first = reader.byte();
  const header = HEADERS.find(({ tag, countMask }) => (first & ~countMask) === tag);
  if (!header) throw new RangeError(`A trie node cannot start with the byte ${first}`);

  let count = first & header.countMask;
  for (let more = count === header.countMask ? 255 : 0; more === 255; count += more) {
    more = reader.byte();
  }
  const partial = toKey(reader.bytes(Math.ceil(count / 2))).slice(count % 2);
  const present = header.branch ? Number(reader.unsigned(2)) : 0;

  const detached = header.value === 'detached';
  const bytes = header.value === 'inline' ? reader.prefixed() : undefined;
  const hash = detached ? reader.bytes(HASH_LENGTH) : undefined;
  const value = header.value === 'none' ? undefined : { bytes, detached, hash, nested: undefined };
  if (!header.branch) return new TrieNode(partial, value, undefined);

  const children = Array.from({ length: 16 }, (_, slot) => {
    if (!(present & (1 << slot))) return undefined;
    const reference = reader.prefixed();
    if (omitted && reference.length === 0) return omitted;
    return reference.length === HASH_LENGTH ? new LazyNode(reference) : decodeNode(reference);
  });
  return new TrieNode(partial, value, children);
}
