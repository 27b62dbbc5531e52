import type { Hex } from '../../base/bytes';
import { EnvironmentError, InputError } from '../../base/errors';
import { Queue } from '../../base/queue';
import { Runtime } from '../../executor/runtime';
import type { State } from '../../executor/state';
import type {
  Block,
  BlockInfo,
  Chain,
  Cheats,
  Clock,
  ExtrinsicRef,
  Origin,
  SandboxPoint,
  Snapshot,
  Snapshots,
  StorageWrite,
  Trials,
} from '../chain';
import { DEFAULT_PROPERTIES, type ChainProperties } from '../properties';
import { buildBlock, type BlockContents, type BuiltBlock } from './block-builder';
import { buildGenesis, type GenesisOptions } from './genesis';
import { History } from './history';
import { LocalState, type ExecutionSettings } from './local-state';
import { shippedRuntime } from './runtime-file';

/** The first block's timestamp: 1 January 2025, UTC. */
export const GENESIS_TIME = Date.UTC(2025, 0, 1);
export const BLOCK_TIME_MS = 1000;
const DEFAULT_HISTORY = 5000;
export const MAX_BLOCKS_AT_ONCE = 100_000;

/** The last moment that `Date` can hold. */
const MAX_TIMESTAMP = 8.64e15;

export interface EmbeddedChainOptions extends ExecutionSettings, GenesisOptions {
  /** A runtime blob, compressed or not. By default the one we ship. */
  runtime?: Uint8Array | undefined;
  /** Continues from this block, instead of a new genesis: a fork, or a saved state. */
  base?:
    | {
        header: Uint8Array;
        genesisHash: Hex;
        storage: State;
        origin?: Origin | undefined;
        /** Changes its state, with no block for that. */
        edit?(state: LocalState): Promise<void>;
      }
    | undefined;
  /** At least this many blocks stay readable and replayable. */
  history?: number | undefined;
  genesisTime?: number | undefined;
}

function genesisOf(options: EmbeddedChainOptions): ReturnType<typeof buildGenesis> {
  const { runtime } = options;
  return buildGenesis(Runtime.of(runtime ?? shippedRuntime()), runtime && options);
}

function lastOf({ hash, extrinsics }: Block): ExtrinsicRef {
  return { blockHash: hash, index: extrinsics.length - 1 };
}

/** A chain in this process: the real runtime on V8, with a block for each extrinsic. */
export class EmbeddedChain implements Chain {
  readonly #closeListeners: (() => Promise<void>)[] = [];
  readonly #mining = new Queue();
  readonly #blockListeners = new Set<(block: BlockInfo) => void>();
  readonly #restoreListeners = new Set<(block: BlockInfo) => void>();
  readonly #taken = new WeakMap<Snapshot, History>();
  #history: History;

  private constructor(
    readonly genesisHash: Hex,
    first: BuiltBlock,
    private readonly options: EmbeddedChainOptions,
  ) {
    this.#history = History.startingWith(first, options.history ?? DEFAULT_HISTORY);
  }

  static async start(options: EmbeddedChainOptions = {}): Promise<EmbeddedChain> {
    const { base, engine, deadlineMs } = options;
    const { header, storage } = base ?? (await genesisOf(options));
    const state = await LocalState.after(header, storage, { engine, deadlineMs });
    await base?.edit?.(state);
    const first = { block: { ...state.block, header, extrinsics: [] }, state, points: [] };
    return new EmbeddedChain(base?.genesisHash ?? state.block.hash, first, options);
  }

  readonly snapshots: Snapshots = {
    take: () =>
      this.#mining.run(() => {
        const snapshot = { block: this.#history.head.state.block };
        this.#taken.set(snapshot, this.#history);
        return snapshot;
      }),
    restore: (snapshot) =>
      this.#mining.run(() => {
        const history = this.#taken.get(snapshot);
        if (!history) throw new InputError('That snapshot belongs to another chain');
        this.#goBackTo(history);
      }),
  };

  readonly clock: Clock = {
    advanceTime: async (milliseconds) => {
      await this.#mine((last, step) => ({ timestamp: last + Math.max(milliseconds, step.least) }));
    },
    advanceBlocks: async (count) => {
      if (count > MAX_BLOCKS_AT_ONCE) {
        throw new InputError(`Expected at most ${MAX_BLOCKS_AT_ONCE} blocks, found ${count}`, {
          hint: 'Every block is really built. To pass time, advance by a duration.',
        });
      }
      for (let mined = 0; mined < count; mined++) await this.mine();
    },
  };

  readonly cheats: Cheats = {
    write: async (writes) => void (await this.mine({ writes })),
  };

  readonly trials: Trials = {
    submit: async (extrinsic, check) => {
      const block = await this.#mine(
        (last, step) => ({ extrinsics: [extrinsic], timestamp: last + step.usual }),
        (built, before) => check({ ref: lastOf(built.block), before, after: built.state }),
      );
      return lastOf(block);
    },
  };

  get properties(): ChainProperties {
    return this.options.properties ?? DEFAULT_PROPERTIES;
  }

  get origin(): Origin | undefined {
    return this.options.base?.origin;
  }

  get head(): Block {
    return this.#history.head.block;
  }

  async state(blockHash?: Hex): Promise<LocalState> {
    return (await this.#historyUntil(blockHash)).head.state.copy();
  }

  async block(hashOrNumber: Hex | number): Promise<Block | undefined> {
    return this.#history.find(hashOrNumber)?.block;
  }

  async submit(extrinsic: Uint8Array): Promise<ExtrinsicRef> {
    return lastOf(await this.mine({ extrinsics: [extrinsic] }));
  }

  /** Mines a block. If the runtime refuses one of its extrinsics, nothing is mined. */
  mine(contents: Partial<BlockContents> = {}): Promise<Block> {
    return this.#mine((last, step) => {
      const { timestamp = last + step.usual } = contents;
      const earliest = this.head.timestamp + step.least;
      if (timestamp >= earliest) return { ...contents, timestamp };
      throw new InputError(`Expected a timestamp of at least ${earliest}, found ${timestamp}`, {
        hint: 'Time only goes forward. Restore a snapshot to go back.',
      });
    });
  }

  /** Makes a block of the history the latest again. */
  rewind(blockHash: Hex): Promise<void> {
    return this.#mining.run(async () => this.#goBackTo(await this.#historyUntil(blockHash)));
  }

  /** The cheats' writes that a block of the history made. */
  writesOf(blockHash: Hex): readonly StorageWrite[] {
    return (this.#history.find(blockHash) ?? this.#unknown(blockHash)).contents.writes ?? [];
  }

  async sandbox(point?: SandboxPoint): Promise<LocalState> {
    if (!point || 'block' in point) return this.state(point?.block);
    const moment = 'before' in point ? 'before' : 'dispatchOf';
    const { blockHash, index } = 'before' in point ? point.before : point.dispatchOf;
    const points = (await this.#historyUntil(blockHash)).head.points[index];
    if (!points) throw new EnvironmentError(`Block ${blockHash} has no extrinsic ${index}`);
    return points[moment].copy();
  }

  onBlock(listener: (block: BlockInfo) => void): () => void {
    this.#blockListeners.add(listener);
    return () => void this.#blockListeners.delete(listener);
  }

  /** Tells of the new head whenever a snapshot is restored. Returns the function that stops it. */
  onRestore(listener: (block: BlockInfo) => void): () => void {
    this.#restoreListeners.add(listener);
    return () => void this.#restoreListeners.delete(listener);
  }

  onClose(listener: () => Promise<void>): void {
    this.#closeListeners.push(listener);
  }

  async close(): Promise<void> {
    for (const listener of this.#closeListeners.splice(0)) await listener();
    this.#blockListeners.clear();
    this.#restoreListeners.clear();
  }

  #mine(
    plan: (lastTimestamp: number, step: { least: number; usual: number }) => BlockContents,
    check?: (built: BuiltBlock, parent: LocalState) => Promise<void>,
  ): Promise<Block> {
    return this.#mining.run(async () => {
      const parent = this.#history.head.state;
      const least = parent.minimumBlockTime;
      const usual = Math.max(least, BLOCK_TIME_MS);
      // Genesis has no timestamp.
      const last = parent.block.timestamp || (this.options.genesisTime ?? GENESIS_TIME) - usual;
      const contents = plan(last, { least, usual });
      if (!Number.isInteger(contents.timestamp) || contents.timestamp > MAX_TIMESTAMP) {
        throw new InputError(
          `Expected whole milliseconds up to ${MAX_TIMESTAMP}, found ${contents.timestamp}`,
        );
      }

      const built = await buildBlock(parent, contents);
      await check?.(built, parent);
      this.#history = this.#history.with(built, contents);
      for (const listener of this.#blockListeners) listener(built.state.block);
      return built.block;
    });
  }

  #goBackTo(history: History): void {
    this.#history = history;
    for (const listener of this.#restoreListeners) listener(history.head.state.block);
  }

  async #historyUntil(blockHash = this.head.hash): Promise<History> {
    return (await this.#history.rewoundTo(blockHash)) ?? this.#unknown(blockHash);
  }

  #unknown(blockHash: Hex): never {
    const kept = this.options.history ?? DEFAULT_HISTORY;
    throw new EnvironmentError(`Block ${blockHash} is unknown, or older than the last ${kept}`);
  }
}
