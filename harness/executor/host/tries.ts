import { equalBytes } from '../../base/bytes';
import { blake2_256, keccak_256 } from '../../base/hash';
import { encodeCompact } from '../../scale/primitives';
import { DecodeError, ScaleReader } from '../../scale/reader';
import { nibbleAt, toKey, type Key } from '../key';
import { storedValue, Trie, type StateVersion } from '../trie';
import {
  decodeNode,
  encodeNode,
  HASH_LENGTH,
  LazyNode,
  TrieNode,
  type Hasher,
  type Link,
} from '../trie-node';
import type { Host, HostFunctions } from './host';

/** Stands for a child that a compact proof leaves out, since it comes next in the proof. */
const OMITTED = new LazyNode(new Uint8Array(0));

/** Checks a compact proof, in which the value and the hashes on the way to it are left out. */
export function provesValue(
  hash: Hasher,
  root: Uint8Array,
  proof: readonly Uint8Array[],
  entry: { key: Key; value: Uint8Array; version: StateVersion },
): boolean {
  const unread = [...proof];
  const next = (): TrieNode => decodeNode(unread.shift() ?? new Uint8Array(0), OMITTED);
  const value = { ...storedValue(entry.value, entry.version), hash: hash(entry.value) };

  function complete(node: TrieNode, key: Key): TrieNode | undefined {
    const { partial, children } = node;
    if (!key.startsWith(partial)) return undefined;
    if (key === partial) {
      const isLeftOut = children ? !node.value : node.value?.bytes?.length === 0;
      return isLeftOut ? new TrieNode(partial, value, children) : undefined;
    }
    const slot = nibbleAt(key, partial.length);
    const link = children?.[slot];
    const child = link === OMITTED ? next() : link;
    const whole = child instanceof TrieNode && complete(child, key.slice(partial.length + 1));
    if (!whole) return undefined;
    const encoded = encodeNode(whole);
    if (link !== OMITTED && encoded.length >= HASH_LENGTH) return undefined;
    const filled: Link = link === OMITTED ? new LazyNode(hash(encoded)) : whole;
    return new TrieNode(partial, node.value, children?.with(slot, filled));
  }

  try {
    const top = complete(next(), entry.key);
    return top !== undefined && unread.length === 0 && equalBytes(hash(encodeNode(top)), root);
  } catch (error) {
    if (error instanceof DecodeError || error instanceof RangeError) return false;
    throw error;
  }
}

/** Tries that a runtime makes or checks, apart from its own state. */
export function trieFunctions(host: Host): HostFunctions {
  const rootOf =
    (hash: Hasher, keys: 'given' | 'positions') =>
    (input: bigint, version: StateVersion = 0) => {
      const reader = new ScaleReader(host.heap.view(input));
      const count = reader.length();
      let trie = Trie.EMPTY;
      for (let position = 0; position < count; position++) {
        const key = keys === 'given' ? reader.prefixed() : encodeCompact(position);
        trie = trie.with(toKey(key), storedValue(reader.prefixed(), version));
      }
      return host.heap.put(hash === blake2_256 ? trie.rootHash() : trie.rootHashBy(hash));
    };

  const verifier =
    (hash: Hasher) =>
    (root: number, proof: bigint, key: bigint, value: bigint, version: StateVersion = 0) => {
      const { heap } = host;
      const reader = new ScaleReader(heap.view(proof));
      const nodes = Array.from({ length: reader.length() }, () => reader.prefixed());
      const entry = { key: heap.hex(key), value: heap.view(value), version };
      return Number(provesValue(hash, heap.at(root, HASH_LENGTH), nodes, entry));
    };

  const functions: HostFunctions = {};
  for (const [name, hash] of Object.entries({ blake2_256, keccak_256 })) {
    for (const version of [1, 2]) {
      functions[`ext_trie_${name}_root_version_${version}`] = rootOf(hash, 'given');
      functions[`ext_trie_${name}_ordered_root_version_${version}`] = rootOf(hash, 'positions');
      functions[`ext_trie_${name}_verify_proof_version_${version}`] = verifier(hash);
    }
  }
  return functions;
}
