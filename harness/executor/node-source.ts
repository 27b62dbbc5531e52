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

/** Aborts synchronous work that needs a part of the state which is not at hand. See `withLoading`. */
export class NotLoaded extends Error {
  constructor(readonly load: () => Promise<void>) {
    super('A part of the state is not loaded');
  }
}

export class MissingNode extends NotLoaded {
  constructor(source: NodeSource, request: NodeRequest) {
    super(async () => {
      await source.load(request);
      if (source.get(request.hash)) return;
      throw new EnvironmentError(`The state lacks the data for the key ${toHex(request.key)}`);
    });
  }
}

/** Runs synchronous work on a lazy state, from the start again after each part it had to load. */
export async function withLoading<Result>(work: () => Result): Promise<Result> {
  for (;;) {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof NotLoaded)) throw error;
      await error.load();
    }
  }
}

/** Whether a read of a lazy state needs nothing that is not at hand. */
export function isLoaded(read: () => unknown): boolean {
  try {
    read();
    return true;
  } catch (error) {
    if (error instanceof NotLoaded) return false;
    throw error;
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
