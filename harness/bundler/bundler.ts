import type { Address } from '../base/address';
import type { Hex } from '../base/bytes';
import type { BlockInfo, Chain } from '../chain/chain';
import { readDepositInfo, readNonce, type DepositInfo } from '../protocol/ledger';
import { userOpHash, type Domain, type Limits, type UserOperation } from '../protocol/operation';
import type { AddressBook } from '../scale/types';
import { Builder } from './building/builder';
import { Scheduler } from './building/scheduler';
import { resolveConfig, type BundlerConfig } from './config';
import { createContext, type BundlerOptions, type Context } from './context';
import type { Labels } from './entities';
import {
  estimateOperation,
  estimatePostOp,
  tryOperation,
  type EstimateOptions,
} from './estimation/estimate';
import type { Trial } from './estimation/trial';
import { suggestFees } from './fees';
import { Follower } from './follower';
import { Listeners } from './listeners';
import type { Components } from './components';
import { addOperation, addWithoutChecks } from './pool/add-operation';
import { Mempool } from './pool/mempool';
import type { Evidence } from './refusal';
import type { ReputationCounts, ReputationEntry, ReputationStatus } from './reputation';
import { STATE_VERSION, type BundlerState } from './state';
import { ChainQueue, succeedsWithin } from './timeout';
import {
  senderOf,
  type Bundle,
  type BundlerEvent,
  type Fees,
  type GasEstimate,
  type OperationStatus,
  type Refused,
} from './types';
import { isStaked } from './view';

/** A node that is away must not hold up the end of the process. */
const CLOSE_TIMEOUT = 3000;
/** Each keeps the state that it was found on. */
const MAX_REFUSALS = 64;

/**
 * Takes operations, holds them to ERC-7562, and has them mined. What it reports without waiting
 * is as of the last block that it has read: after changing the chain yourself, await `sync`.
 */
export class Bundler {
  readonly #context: Context;
  readonly #mempool: Mempool;
  readonly #follower: Follower;
  readonly #builder: Builder;
  readonly #scheduler: Scheduler;
  readonly #bundling = new ChainQueue();
  readonly #listeners = new Listeners();
  readonly #refusals = new Map<Hex, Refused>();
  readonly #stopFollowing: () => void;

  private constructor(context: Context, head: BlockInfo) {
    this.#context = context;
    this.#mempool = new Mempool(context, head.timestamp, (event) => this.#listeners.emit(event));
    this.#follower = new Follower(context, this.#mempool, head);
    this.#builder = new Builder(this.#components);
    this.#listeners.add((event) => event.type === 'refused' && this.#remember(event));
    const onError = (error: unknown): void => this.#listeners.emit({ type: 'error', error });
    this.#scheduler = new Scheduler({
      config: () => context.config,
      waiting: () => this.#mempool.pool.size - this.#mempool.submitted.size,
      bundle: async () => (await this.bundleNow()) !== undefined,
      onError,
    });
    this.#stopFollowing = context.chain.onBlock(() => {
      void this.sync()
        .catch(onError)
        .finally(() => this.#scheduler.wake());
    });
  }

  static async start(options: BundlerOptions): Promise<Bundler> {
    const state = await options.chain.state();
    return new Bundler(await createContext(options, state), state.block);
  }

  get chain(): Chain {
    return this.#context.chain;
  }

  get domain(): Domain {
    return this.#context.domain;
  }

  get labels(): Labels | undefined {
    return this.#context.labels;
  }

  get config(): BundlerConfig {
    return this.#context.config;
  }

  /** The last block that has been read. */
  get head(): BlockInfo {
    return this.#follower.head;
  }

  get poolSize(): number {
    return this.#mempool.pool.size;
  }

  /** Changes some parameters. The book gives addresses for names in `allow` and `block`. */
  configure(changes: unknown, book?: AddressBook): void {
    this.#context.config = resolveConfig(changes, this.config, book);
    this.#listeners.emit({ type: 'edit', of: 'config' });
    // What is pending was validated by other parameters.
    this.#mempool.forgetValidations();
    this.#mempool.dropBanned(this.reputations().map(({ address }) => address));
    this.#scheduler.cancel();
    this.#scheduler.wake();
  }

  /** Returns the function that stops it. */
  on(listener: (event: BundlerEvent) => void): () => void {
    return this.#listeners.add(listener);
  }

  async sync(): Promise<void> {
    await this.#follower.sync();
  }

  /** Fees that will do for a while. */
  async fees(): Promise<Fees> {
    return suggestFees(await (await this.#follower.sync()).baseFee());
  }

  /** The nonce for a new operation, after those that are pending. */
  async nextNonce(sender: Address, key = 0n): Promise<bigint> {
    const nonce = await readNonce((await this.#follower.sync()).ledger, sender, key);
    return this.#mempool.pool.nonceFrom(sender, nonce);
  }

  /** Whether a pending operation deploys the account, so that a further one needs no factory. */
  isDeploying(sender: Address): boolean {
    return this.#mempool.pool.operationsOf(sender).some(({ factory }) => factory !== undefined);
  }

  async stake(address: Address): Promise<DepositInfo & { isStaked: boolean }> {
    const info = await readDepositInfo((await this.#follower.sync()).ledger, address);
    return { ...info, isStaked: isStaked(info, this.config) };
  }

  /** Limits for an operation with stand-in signatures. Throws `RefusedError`. */
  estimate(op: UserOperation, options: EstimateOptions = {}): Promise<GasEstimate> {
    const about = { during: 'estimate', op, overridden: !!options.overrides?.length } as const;
    return this.#listeners.watch(about, estimateOperation(op, options, this.#components));
  }

  /** What an operation with stand-in signatures would do. Throws `RefusedError`. */
  trial(op: UserOperation): Promise<Trial> {
    return this.#listeners.watch({ during: 'estimate', op }, tryOperation(op, this.#components));
  }

  /** The limit for the paymaster's `post_op`. The operation needs no signature and no limits. */
  estimatePostOp(op: UserOperation): Promise<Limits> {
    return estimatePostOp(op, this.#components);
  }

  /** The dry run of a bundle with this operation alone, after those that it builds on. */
  soloRun(op: UserOperation): Promise<Evidence> {
    return this.#builder.soloRun(op);
  }

  /** Validates an operation and pools it. Throws `RefusedError`. */
  async send(op: UserOperation): Promise<Hex> {
    const hash = userOpHash(op, this.domain);
    this.#listeners.emit({ type: 'received', hash, op });
    await this.#listeners.watch({ during: 'send', op }, addOperation(op, hash, this.#components));
    this.#scheduler.wake();
    return hash;
  }

  /** Pools an operation without the check on arrival. The checks at bundling still hold. */
  addUnchecked(op: UserOperation): Hex {
    this.#listeners.emit({ type: 'edit', of: 'pool' });
    const hash = userOpHash(op, this.domain);
    addWithoutChecks(op, hash, this.#components);
    this.#scheduler.wake();
    return hash;
  }

  /** Sends one bundle and waits for its block. `undefined` if nothing that is pending can go. */
  bundleNow(): Promise<Bundle | undefined> {
    return this.#bundling.attempt(() => {
      this.#listeners.emit({ type: 'attempt', isOver: false });
      return this.#builder
        .next()
        .finally(() => this.#listeners.emit({ type: 'attempt', isOver: true }));
    });
  }

  /** Sends bundles until nothing that is pending can go. */
  async bundleAll(): Promise<Bundle[]> {
    const bundles: Bundle[] = [];
    for (let next = await this.bundleNow(); next; next = await this.bundleNow()) bundles.push(next);
    return bundles;
  }

  /** Sends operations straight to the EntryPoint, bypassing the pool and its rules. */
  submitDirectly(ops: readonly UserOperation[]): Promise<Bundle> {
    return this.#bundling.run(() => this.#builder.sendUnchecked(ops));
  }

  /** `undefined` for an operation that is unknown, was refused, or has left the history. */
  status(hash: Hex): OperationStatus | undefined {
    return this.#mempool.status(hash);
  }

  /** Why an operation was last refused, dropped or denied an estimate, if that was lately. */
  refusal(hash: Hex): Refused | undefined {
    return this.#refusals.get(hash);
  }

  /** In order of arrival. */
  pool(): UserOperation[] {
    return this.#mempool.pool.entries().map(({ op }) => op);
  }

  /** The operations that are remembered, of one sender or of all; the oldest first. */
  history(sender?: Address): OperationStatus[] {
    return this.#mempool.statuses().filter((each) => !sender || senderOf(each) === sender);
  }

  /** The latest that this bundler sent, the oldest first. */
  bundles(): readonly Bundle[] {
    return this.#mempool.bundles;
  }

  reputation(address: Address): ReputationEntry {
    return this.#mempool.reputation.entry(address);
  }

  reputations(): ReputationEntry[] {
    return this.#mempool.reputation.entries();
  }

  setReputation(address: Address, value: ReputationCounts | ReputationStatus): void {
    this.#listeners.emit({ type: 'edit', of: 'reputation' });
    const { reputation } = this.#mempool;
    if (typeof value === 'string') reputation.setStatus(address, value);
    else reputation.set(address, value);
    this.#mempool.dropBanned([address]);
  }

  clearPool(): void {
    this.#listeners.emit({ type: 'edit', of: 'pool' });
    this.#mempool.clearPool();
  }

  clearReputation(): void {
    this.#listeners.emit({ type: 'edit', of: 'reputation' });
    this.#mempool.reputation.clear();
  }

  /** Waits for a bundle that is on its way. */
  snapshot(): Promise<BundlerState> {
    return this.#bundling.run(() => this.currentState());
  }

  /** Without that wait: the operations of a bundle that is not mined yet count as pending. */
  async currentState(): Promise<BundlerState> {
    await this.sync();
    return this.#follower.betweenBlocks(() => ({
      version: STATE_VERSION,
      config: this.config,
      head: this.head,
      ...this.#mempool.save(),
    }));
  }

  /** Restore the chain first. */
  restore(state: BundlerState): Promise<void> {
    return this.#bundling.run(async () => {
      await this.#follower.resetTo(state.head, () => {
        this.#context.config = state.config;
        this.#context.aggregatorCosts.clear();
        this.#mempool.load(state);
        this.#refusals.clear();
      });
      this.#scheduler.wake();
    });
  }

  /** Stops bundling, and waits for a bundle that is on its way. The chain stays open. */
  async close(): Promise<void> {
    this.#scheduler.stop();
    this.#stopFollowing();
    await succeedsWithin(
      this.#bundling.run(() => undefined),
      CLOSE_TIMEOUT,
    );
    this.#listeners.clear();
  }

  #remember(refused: Refused): void {
    const hash = userOpHash(refused.op, this.domain);
    this.#refusals.delete(hash);
    this.#refusals.set(hash, refused);
    const [oldest] = this.#refusals.keys();
    if (oldest && this.#refusals.size > MAX_REFUSALS) this.#refusals.delete(oldest);
  }

  get #components(): Components {
    return { context: this.#context, mempool: this.#mempool, follower: this.#follower };
  }
}
