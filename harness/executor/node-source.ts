import { toHex, type Hex } from '../base/bytes';
import { EnvironmentError } from '../base/errors';
import { blake2_256 } from '../base/hash';

export interface NodeRequest {
  /** Of the trie node, or of the long value, that is needed. */
  hash: Hex;
  /** A read proof for this key, at the block that the state started from, contains it. */
  key: Uint8Array;
  childId: Uint8Array | undefined;
}

/** Where a lazy state finds its trie nodes and long values, by their blake2-256 hashes. */
export interface NodeSource {
  /** What is at hand. */
  get(hash: Hex): Uint8Array | undefined;
  /** Afterwards `get` must answer for the request's hash. */
  load(request: NodeRequest): Promise<void>;
}

/** Aborts synchronous work that needs a node which is not at hand. See `withLoading`. */
export class MissingNode extends Error {
  constructor(
    readonly source: NodeSource,
    readonly request: NodeRequest,
  ) {
    super(`The trie node ${request.hash} is not loaded`);
  }
}

/** Runs synchronous work on a lazy state, from the start again after each node it had to load. */
export async function withLoading<Result>(work: () => Result): Promise<Result> {
  for (;;) {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof MissingNode)) throw error;
      const { source, request } = error;
      await source.load(request);
      if (!source.get(request.hash)) {
        throw new EnvironmentError(`The state lacks the data for the key ${toHex(request.key)}`);
      }
    }
  }
}

/** A source over the result of `State.nodes()`. What it lacks comes from `fallback`. */
export function sourceOf(nodes: Iterable<Uint8Array>, fallback?: NodeSource): NodeSource {
  const byHash = new Map(Array.from(nodes, (node) => [toHex(blake2_256(node)), node]));
  return {
    get: (hash) => byHash.get(hash) ?? fallback?.get(hash),
    load: async (request) => fallback?.load(request),
  };
}
