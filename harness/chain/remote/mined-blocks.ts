import type { Hex } from '../../base/bytes';
import type { BlockInfo } from '../chain';
import type { Follower } from './follower';

/** More than any scenario mines, and a bound for a devnet that is never asked. */
const MAX_BLOCKS = 10_000;

/** The blocks that hold our extrinsics, and whether a reorganisation has undone any of them. */
export class MinedBlocks {
  readonly #numbers = new Map<Hex, number>();
  #undone: number | undefined;

  constructor(private readonly follower: Follower) {
    // A later reorganisation may bring a block back, but what was read meanwhile stays wrong.
    follower.onReorganisation(() => this.#look());
  }

  add({ hash, number }: BlockInfo): void {
    this.#numbers.set(hash, number);
    const [oldest] = this.#numbers.keys();
    if (oldest && this.#numbers.size > MAX_BLOCKS) this.#numbers.delete(oldest);
    this.#look([[hash, number]]);
  }

  /** See `Heads.takeUndoneBlock`. */
  async takeUndone(): Promise<number | undefined> {
    await this.follower.sync();
    const undone = this.#undone;
    this.#undone = undefined;
    return undone;
  }

  #look(blocks: Iterable<[Hex, number]> = this.#numbers): void {
    for (const [hash, number] of blocks) {
      if (!this.follower.hasLeft(hash, number)) continue;
      this.#undone = Math.min(number, this.#undone ?? number);
      this.#numbers.delete(hash);
    }
  }
}
