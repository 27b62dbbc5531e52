import type { Hex } from '../../base/bytes';
import { EnvironmentError } from '../../base/errors';
import { describeInput } from '../../base/text';
import { SocketClient, type ConnectionOptions } from '../../rpc/socket-client';
import type {
  Block,
  BlockInfo,
  Chain,
  ChainState,
  ExtrinsicRef,
  Heads,
  SandboxPoint,
} from '../chain';
import { replayTo } from '../embedded/block-builder';
import { LocalState, type ExecutionSettings } from '../embedded/local-state';
import type { ChainProperties } from '../properties';
import { Answers } from './answers';
import { Follower } from './follower';
import { MinedBlocks } from './mined-blocks';
import { NodeClient, type Identity } from './node-client';
import { ProofLoader } from './proof-loader';
import { loadAhead, remoteStorage } from './remote-storage';
import { submitExtrinsic } from './submission';

const NEW_HEADS = ['chain_subscribeNewHeads', 'chain_unsubscribeNewHeads'] as const;
const CACHED_STATES = 32;

export interface RemoteChainOptions extends ConnectionOptions, ExecutionSettings {
  /** Milliseconds for an extrinsic to get into a block. */
  inclusionTimeout?: number | undefined;
  /** Runs when the chain closes, or fails to connect. */
  onClose?: (() => Promise<void>) | undefined;
}

function infoOf({ hash, parentHash, number, timestamp }: Block): BlockInfo {
  return { hash, parentHash, number, timestamp };
}

/** A node, over WebSocket. It has no snapshots, clock or cheats; its sandboxes are forks. */
export class RemoteChain implements Chain {
  readonly #closeListeners: (() => Promise<void>)[] = [];
  readonly #client: NodeClient;
  readonly #follower: Follower;
  readonly #proofs: ProofLoader;
  readonly #mined: MinedBlocks;
  #trusters = 0;
  #hasLoadedAhead = false;
  readonly #sandboxes = new Answers<Hex, LocalState>(CACHED_STATES);

  private constructor(
    private readonly connection: SocketClient,
    private readonly options: RemoteChainOptions,
    readonly genesisHash: Hex,
    private readonly identity: Identity,
  ) {
    this.#client = new NodeClient(connection);
    this.#follower = new Follower(this.#client);
    this.#mined = new MinedBlocks(this.#follower);
    this.#proofs = new ProofLoader(this.#client);
  }

  static async connect(url: string, options: RemoteChainOptions = {}): Promise<RemoteChain> {
    let connection: SocketClient | undefined;
    try {
      connection = await SocketClient.open(url, options);
      const client = new NodeClient(connection);
      const genesisHash = await client.genesisHash();
      const chain = new RemoteChain(connection, options, genesisHash, await client.identity());
      // A live chain is to be refused as such, whatever else may be wrong with it.
      await chain.#follow().catch((error: unknown) => {
        if (chain.isDevelopment) throw error;
      });
      connection.onReconnect(() => void chain.#follow().catch(() => undefined));
      return chain;
    } catch (error) {
      connection?.close();
      await options.onClose?.();
      throw error;
    }
  }

  get properties(): ChainProperties {
    return this.identity.properties;
  }

  readonly heads: Heads = {
    trusting: async (work) => {
      if (this.#trusters === 0) await this.#follower.sync();
      this.#trusters++;
      return work().finally(() => this.#trusters--);
    },
    takeUndoneBlock: () => this.#mined.takeUndone(),
  };

  /** By its chain spec's own word. */
  get isDevelopment(): boolean {
    return this.identity.type === 'Development' || this.identity.type === 'Local';
  }

  get description(): string {
    const { name = 'unnamed', type = 'unknown' } = this.identity;
    return `The chain ${describeInput(name)} at ${this.#client.name}, of type ${describeInput(type)},`;
  }

  async state(blockHash?: Hex): Promise<ChainState> {
    const block = await this.#require(blockHash);
    const state = await this.#client.state(block.hash, infoOf(block));
    if (state.metadata.hasPallet('Contracts')) return state;
    throw new EnvironmentError(`${this.description} has no pallet-contracts`, {
      hint: 'Point at a contracts chain; in a Zombienet network, at a collator with --network-node.',
    });
  }

  async block(hashOrNumber: Hex | number): Promise<Block | undefined> {
    const hash =
      typeof hashOrNumber === 'number' ? await this.#client.blockHash(hashOrNumber) : hashOrNumber;
    return hash && this.#follower.block(hash);
  }

  async submit(extrinsic: Uint8Array): Promise<ExtrinsicRef> {
    const { connection, options } = this;
    const timeout = options.inclusionTimeout ?? 180_000;
    const ref = await submitExtrinsic(extrinsic, { connection, follower: this.#follower, timeout });
    this.#mined.add(await this.#require(ref.blockHash));
    return ref;
  }

  async sandbox(point?: SandboxPoint): Promise<LocalState> {
    if (!point || 'block' in point) return this.#forkAt(await this.#require(point?.block));
    const { blockHash, index } = 'before' in point ? point.before : point.dispatchOf;
    const block = await this.#require(blockHash);
    const parent = await this.#forkAt(await this.#require(block.parentHash));
    const points = await replayTo(parent, block, index);
    return 'before' in point ? points.before : points.dispatchOf;
  }

  onBlock(listener: (block: BlockInfo) => void): () => void {
    return this.#follower.onBlock((block) => listener(infoOf(block)));
  }

  onClose(listener: () => Promise<void>): void {
    this.#closeListeners.push(listener);
  }

  async close(): Promise<void> {
    for (const listener of this.#closeListeners.splice(0)) await listener();
    this.connection.close();
    await this.options.onClose?.();
  }

  async #follow(): Promise<void> {
    await this.#follower.sync();
    // A failure here shows in the next call that needs the node.
    const onHead = (): void => void this.#follower.sync().catch(() => undefined);
    await this.connection.subscribe(NEW_HEADS, [], onHead);
  }

  async #require(hash: Hex | undefined): Promise<Block> {
    const wanted = hash ?? (this.#trusters > 0 ? await this.#follower.lastTold() : undefined);
    const block = await (wanted ? this.#follower.block(wanted) : this.#follower.sync());
    if (block) return block;
    throw new EnvironmentError(
      `${this.#client.name} does not have the block ${hash}, or its state`,
    );
  }

  async #forkAt(block: Block): Promise<LocalState> {
    const state = await this.#sandboxes.ask(block.hash, async () => {
      const remote = await remoteStorage(this.#client, this.#proofs, block);
      // Later blocks share most of their trie with this one.
      if (!this.#hasLoadedAhead) await loadAhead(remote, (await this.state(block.hash)).metadata);
      this.#hasLoadedAhead = remote.isVerified;
      return LocalState.after(block.header, remote.storage, this.options);
    });
    return state.copy();
  }
}
