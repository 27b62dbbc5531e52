import type { Hex } from '../../base/bytes';
import { EnvironmentError } from '../../base/errors';
import type { Block } from '../chain';
import { Recent } from '../recent';
import { buildBlock, type BlockContents, type BuiltBlock } from './block-builder';

/** Reading an old state builds up to this many blocks again. */
const RUN_LENGTH = 128;

/** A block, and what it takes to build it again. */
export interface Entry {
  readonly block: Block;
  readonly contents: BlockContents;
}

/** Blocks in a row, of which only the first has its state. */
interface Run {
  readonly first: BuiltBlock;
  readonly entries: readonly Entry[];
}

/**
 * The latest blocks, immutable, so that a snapshot is a reference to one of these.
 * A block's states take far more memory than its contents, so old ones are built on demand.
 */
export class History {
  private constructor(
    readonly head: BuiltBlock,
    private readonly runs: readonly Run[],
    private readonly shared: { limit: number; built: Recent<Hex, BuiltBlock> },
  ) {}

  static startingWith(first: BuiltBlock, limit: number): History {
    const empty = new History(first, [], { limit, built: new Recent(RUN_LENGTH) });
    return empty.with(first, { timestamp: first.block.timestamp });
  }

  with(head: BuiltBlock, contents: BlockContents): History {
    const { limit, built } = this.shared;
    const entry = { block: head.block, contents };
    const last = this.runs.at(-1);
    const runs =
      last && last.entries.length < Math.min(limit, RUN_LENGTH)
        ? this.runs.with(-1, { first: last.first, entries: [...last.entries, entry] })
        : [...this.runs, { first: head, entries: [entry] }];
    if (runs[1] && head.block.number - runs[1].first.block.number + 1 >= limit) runs.shift();
    built.set(head.block.hash, head);
    return new History(head, runs, this.shared);
  }

  find(hashOrNumber: Hex | number): Entry | undefined {
    return this.#runsUntil(hashOrNumber).at(-1)?.entries.at(-1);
  }

  /** The history as it was when this block was the latest. */
  async rewoundTo(hash: Hex): Promise<History | undefined> {
    if (hash === this.head.block.hash) return this;
    const runs = this.#runsUntil(hash);
    const last = runs.at(-1);
    return last && new History(await this.#lastOf(last), runs, this.shared);
  }

  #runsUntil(hashOrNumber: Hex | number): Run[] {
    const isWanted = ({ block }: Entry): boolean =>
      block.hash === hashOrNumber || block.number === hashOrNumber;
    const index = this.runs.findLastIndex(({ entries }) => entries.some(isWanted));
    const run = this.runs[index];
    if (!run) return [];
    const entries = run.entries.slice(0, run.entries.findIndex(isWanted) + 1);
    return [...this.runs.slice(0, index), { first: run.first, entries }];
  }

  async #lastOf({ first, entries }: Run): Promise<BuiltBlock> {
    const entry = entries.at(-1);
    if (!entry || entries.length === 1) return first;
    const { hash, number } = entry.block;
    const cached = this.shared.built.get(hash);
    if (cached) return cached;

    const parent = await this.#lastOf({ first, entries: entries.slice(0, -1) });
    const built = await buildBlock(parent.state, entry.contents);
    if (built.block.hash !== hash) {
      throw new EnvironmentError(`Block ${number} came out differently when it was built again`);
    }
    this.shared.built.set(hash, built);
    return built;
  }
}
