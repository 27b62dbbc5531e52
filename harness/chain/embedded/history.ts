import type { Hex } from '../../base/bytes';
import type { BuiltBlock } from './block-builder';

interface Run {
  readonly newest: BuiltBlock;
  readonly rest: Run | undefined;
  readonly length: number;
}

/**
 * The latest blocks, immutable, so that a snapshot is a reference to one of these.
 * It keeps two runs of up to `limit` blocks and drops the older when the newer is full.
 */
export class History {
  private constructor(
    private readonly recent: Run,
    private readonly older: Run | undefined,
    private readonly limit: number,
  ) {}

  static startingWith(first: BuiltBlock, limit: number): History {
    return new History({ newest: first, rest: undefined, length: 1 }, undefined, limit);
  }

  get head(): BuiltBlock {
    return this.recent.newest;
  }

  with(newest: BuiltBlock): History {
    const { recent, older, limit } = this;
    return recent.length < limit
      ? new History({ newest, rest: recent, length: recent.length + 1 }, older, limit)
      : new History({ newest, rest: undefined, length: 1 }, recent, limit);
  }

  find(hashOrNumber: Hex | number): BuiltBlock | undefined {
    return this.rewoundTo(hashOrNumber)?.head;
  }

  /** The history as it was when this block was the latest. */
  rewoundTo(hashOrNumber: Hex | number): History | undefined {
    for (const [start, older] of [[this.recent, this.older], [this.older]]) {
      for (let run = start; run; run = run.rest) {
        const { hash, number } = run.newest.block;
        const isWanted = hash === hashOrNumber || number === hashOrNumber;
        if (isWanted) return new History(run, older, this.limit);
      }
    }
    return undefined;
  }
}
