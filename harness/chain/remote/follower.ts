import type { Hex } from '../../base/bytes';
import { EnvironmentError } from '../../base/errors';
import { Queue } from '../../base/queue';
import type { Block } from '../chain';
import { decodeHeader } from '../header';
import { NodeRefusalError, type NodeClient } from './node-client';
import { Recent } from '../recent';

const CACHED_BLOCKS = 128;
/** A reorganisation deeper than this is told only from this depth on. */
const REMEMBERED_BLOCKS = 1024;

/** Follows a node's best chain and tells of every block on it, also of those it missed. */
export class Follower {
  readonly #blocks = new Recent<Hex, Block>(CACHED_BLOCKS);
  readonly #listeners = new Set<(block: Block) => void>();
  readonly #reorganisationListeners = new Set<() => void>();
  readonly #syncing = new Queue();
  /** The hashes of the best chain as we have told it, oldest first. */
  #told: Hex[] = [];
  #firstNumber = 0;

  constructor(private readonly client: NodeClient) {}

  /** `undefined` when the node does not know it, or has dropped its state. */
  async block(hash: Hex): Promise<Block | undefined> {
    const known = this.#blocks.get(hash);
    if (known) return known;
    try {
      const [body, timestamp] = await Promise.all([
        this.client.block(hash),
        this.client.timestamp(hash),
      ]);
      if (!body) return undefined;
      const { parentHash, number } = decodeHeader(body.header);
      const block = { hash, parentHash, number, timestamp, ...body };
      this.#blocks.set(hash, block);
      return block;
    } catch (error) {
      if (error instanceof NodeRefusalError) return undefined;
      throw error;
    }
  }

  onBlock(listener: (block: Block) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** Tells when blocks that it has told of have left the best chain. */
  onReorganisation(listener: () => void): void {
    this.#reorganisationListeners.add(listener);
  }

  /** Whether a block is off the best chain, as far as that is remembered. */
  hasLeft(hash: Hex, number: number): boolean {
    return number >= this.#firstNumber && this.#told[number - this.#firstNumber] !== hash;
  }

  /** The best block as far as it is known, once any catching up has ended. */
  lastTold(): Promise<Hex | undefined> {
    return this.#syncing.run(() => this.#told.at(-1));
  }

  /** Catches up with the node, and gives its best block. */
  async sync(): Promise<Block> {
    // Outside the queue, so that during an outage all callers wait at once and not in turn.
    const tip = this.#told.at(-1);
    const seen = await this.client.blockHash();
    const unchanged = seen && seen === this.#told.at(-1) ? this.#blocks.get(seen) : undefined;
    if (unchanged) return unchanged;
    // If others have caught up meanwhile, our answer may be older than theirs.
    const isCurrent = (): boolean => [tip, seen].includes(this.#told.at(-1));
    return this.#syncing.run(async () =>
      this.#catchUp(isCurrent() ? seen : await this.client.blockHash()),
    );
  }

  async #catchUp(hash: Hex | undefined): Promise<Block> {
    const best = hash && (await this.block(hash));
    if (!best) throw new EnvironmentError(`${this.client.name} cannot give its best block`);
    if (this.#told.length === 0) [this.#told, this.#firstNumber] = [[best.hash], best.number];

    const untold: Block[] = [];
    for (let block: Block | undefined = best; block; block = await this.block(block.parentHash)) {
      const position = block.number - this.#firstNumber;
      if (this.#told[position] === block.hash) break;
      untold.push(block);
      if (position <= 0) break;
    }
    untold.reverse();

    const kept = best.number - untold.length - this.#firstNumber + 1;
    const connects = kept >= 0 && kept <= this.#told.length;
    const hashes = [
      ...this.#told.slice(0, connects ? kept : 0),
      ...untold.map((each) => each.hash),
    ];
    const isReorganised = kept < this.#told.length;
    this.#told = hashes.slice(-REMEMBERED_BLOCKS);
    this.#firstNumber = best.number - this.#told.length + 1;
    if (isReorganised) for (const listener of this.#reorganisationListeners) listener();
    for (const block of untold) for (const listener of this.#listeners) listener(block);
    return best;
  }
}
