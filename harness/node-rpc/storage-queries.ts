import { toHex, type Hex } from '../base/bytes';
import { blake2_256 } from '../base/hash';
import type { LocalState } from '../chain/embedded/local-state';
import { nibbleAt, toKey } from '../executor/key';
import { withLoading } from '../executor/node-source';
import { decodeNode, LazyNode, type Link } from '../executor/trie-node';
import { RPC_CODES, RpcError } from '../rpc/protocol';

/** For a query that is not paged. */
const MAX_KEYS = 100_000;

type ChildId = Uint8Array | undefined;

export async function valueOf(
  state: LocalState,
  key: Uint8Array,
  child?: ChildId,
): Promise<Hex | null> {
  const value = await state.read(key, child);
  return value ? toHex(value) : null;
}

export async function valueHashOf(
  state: LocalState,
  key: Uint8Array,
  child?: ChildId,
): Promise<Hex | null> {
  // The trie has the hash of a long value, which saves hashing the runtime's code for each block.
  const stored = await withLoading(() => state.storage.stored(toKey(key), child && toKey(child)));
  if (stored?.detached && stored.hash) return toHex(stored.hash);
  const value = await state.read(key, child);
  return value ? toHex(blake2_256(value)) : null;
}

export async function allKeys(
  state: LocalState,
  prefix: Uint8Array,
  childId?: ChildId,
): Promise<Uint8Array[]> {
  const keys = await state.keys({ prefix, count: MAX_KEYS + 1, childId });
  if (keys.length <= MAX_KEYS) return keys;
  throw new RpcError(RPC_CODES.limitExceeded, `The limit is ${MAX_KEYS} keys; ask for pages`);
}

/** The Merkle value of the topmost trie node at or below a key: it changes when anything there does. */
export async function merkleValueOf(
  state: LocalState,
  prefix: Uint8Array,
  childId?: ChildId,
): Promise<Hex | null> {
  const [descendant] = await state.keys({ prefix, count: 1, childId });
  if (!descendant) return null;
  const proof = await state.readProof([descendant], childId);
  const byHash = new Map(proof.map((node) => [toHex(blake2_256(node)), node]));
  const path = toKey(descendant);

  let link: Link | undefined = new LazyNode(state.storage.rootHash(childId && toKey(childId)));
  for (let depth = 0; link; depth++) {
    const encoded: Uint8Array | undefined = byHash.get(toHex(link.reference()));
    const node: Link = encoded ? decodeNode(encoded) : link;
    if (node instanceof LazyNode) break;
    depth += node.partial.length;
    if (depth >= 2 * prefix.length) return toHex(link.reference());
    link = node.children?.[nibbleAt(path, depth)];
  }
  return null;
}
