import type { Hex } from '../base/bytes';
import type { HostObserver } from '../executor/observer';
import type { RuntimeMetadata } from './metadata';
import type { ChainProperties } from './properties';

export interface BlockInfo {
  readonly hash: Hex;
  readonly parentHash: Hex;
  readonly number: number;
  /** Milliseconds since 1970, as contracts see it. */
  readonly timestamp: number;
}

export interface Block extends BlockInfo {
  /** SCALE-encoded. */
  readonly header: Uint8Array;
  /** Each with its length prefix. */
  readonly extrinsics: readonly Uint8Array[];
}

/** Where an extrinsic was mined. */
export interface ExtrinsicRef {
  readonly blockHash: Hex;
  readonly index: number;
}

/** The chain's state at one moment. Later blocks do not change it. */
export interface ChainState {
  /** The last finished block. */
  readonly block: BlockInfo;
  readonly metadata: RuntimeMetadata;
  /** Reads a key of the main trie, or of the child trie with this id. */
  read(key: Uint8Array, childId?: Uint8Array): Promise<Uint8Array | undefined>;
  /** Calls a runtime API, such as `ContractsApi_call`, and discards its writes. */
  call(method: string, input: Uint8Array): Promise<Uint8Array>;
}

export interface ExecuteOptions {
  /** Keeps the call's writes in the sandbox. */
  keep?: boolean;
  observer?: HostObserver;
}

/** A throwaway copy of a state that runs in this process, whatever the backend. */
export interface Sandbox extends ChainState {
  /** The least time between two blocks that the runtime accepts, in milliseconds. */
  readonly minimumBlockTime: number;
  call(method: string, input: Uint8Array, options?: ExecuteOptions): Promise<Uint8Array>;
  /** Writes a key; `undefined` removes it. */
  write(key: Uint8Array, value: Uint8Array | undefined, childId?: Uint8Array): Promise<void>;
  /** An independent copy, in constant time. */
  copy(): Sandbox;
}

export type SandboxPoint =
  /** The end of a block. */
  | { block: Hex }
  /** Just before an extrinsic: `BlockBuilder_apply_extrinsic` replays it from here. */
  | { before: ExtrinsicRef }
  /** The state that an extrinsic's call met, with its fee withdrawn and its nonce used. */
  | { dispatchOf: ExtrinsicRef };

export interface StorageWrite {
  key: Uint8Array;
  value: Uint8Array | undefined;
  childId?: Uint8Array | undefined;
}

/** Means something only to the chain that made it. */
export interface Snapshot {
  readonly block: BlockInfo;
}

export interface Snapshots {
  take(): Promise<Snapshot>;
  /** A snapshot can be restored any number of times, in any order. Listeners are not told. */
  restore(snapshot: Snapshot): Promise<void>;
}

export interface Clock {
  /** Mines one empty block, this many milliseconds after the last. */
  advanceTime(milliseconds: number): Promise<void>;
  /** Mines this many empty blocks. */
  advanceBlocks(count: number): Promise<void>;
}

export interface Cheats {
  /** Mines a block that makes these writes. */
  write(writes: readonly StorageWrite[]): Promise<void>;
}

/** A block that has been built, and is not on the chain yet. */
export interface TrialBlock {
  ref: ExtrinsicRef;
  before: ChainState;
  after: ChainState;
}

export interface Trials {
  /** As `Chain.submit`, but if `check` throws, so does this and nothing is mined. It must not mine. */
  submit(extrinsic: Uint8Array, check: (block: TrialBlock) => Promise<void>): Promise<ExtrinsicRef>;
}

/** For a chain whose blocks others make. */
export interface Heads {
  /**
   * While `work` runs, the latest block is the last that the node has announced, which saves
   * asking each time. Our own extrinsics are always in it.
   */
  trusting<Result>(work: () => Promise<Result>): Promise<Result>;
  /** The first block with an extrinsic of ours that a reorganisation has undone since the last call. */
  takeUndoneBlock(): Promise<number | undefined>;
}

/** The node that holds a chain's state, and for a fork the block that it left from. */
export interface Origin {
  readonly url: string;
  readonly block?: Hex;
  /** Whether what it tells of its state is checked against read proofs. */
  readonly isVerified: boolean;
}

/** A chain, embedded or remote. It deals in bytes; the files beside this one give them meaning. */
export interface Chain {
  readonly genesisHash: Hex;
  readonly properties: ChainProperties;
  readonly origin?: Origin | undefined;
  /** The state at the end of a block; by default the latest. */
  state(blockHash?: Hex): Promise<ChainState>;
  /** `undefined` when the block is unknown or has left the history. */
  block(hashOrNumber: Hex | number): Promise<Block | undefined>;
  /**
   * Submits a signed extrinsic and waits until it is in a block.
   * Throws `InvalidTransactionError` when the chain will not include it.
   */
  submit(extrinsic: Uint8Array): Promise<ExtrinsicRef>;
  /** By default at the end of the latest block. */
  sandbox(point?: SandboxPoint): Promise<Sandbox>;
  /** Tells of each new block, in order. Returns the function that stops it. */
  onBlock(listener: (block: BlockInfo) => void): () => void;
  /** `close` waits for the listener, before it stops anything else. */
  onClose?(listener: () => Promise<void>): void;
  close(): Promise<void>;

  readonly snapshots?: Snapshots;
  readonly clock?: Clock;
  readonly cheats?: Cheats;
  readonly trials?: Trials;
  readonly heads?: Heads;
}
