import { equalBytes } from '../../base/bytes';
import { lazy } from '../../base/lazy';
import { minWeight, NO_WEIGHT } from '../../base/weight';
import { handleDirectly } from '../../bundler/direct';
import type { Chain, Sandbox } from '../../chain/chain';
import { BLOCK_TIME_MS } from '../../chain/embedded/embedded-chain';
import type { Message } from '../../contract/abi';
import type { Artifact } from '../../contract/artifact';
import { advanceDirectly, callDirectly } from '../../contract/direct';
import { ampleDeposit } from '../../contract/prices';
import type { ContractResult } from '../../contract/dry-run';
import { encodeInput } from '../../contract/input';
import { decodeOutcome, decodeReturn } from '../../contract/outcome';
import { type CallRequest, defaultWeightLimit } from '../../contract/request';
import { dryOutcome, limitsOf } from '../../devnet/actions/call';
import { prepareOperation } from '../../devnet/actions/operation';
import { resolveCall } from '../../devnet/actions/operation-calls';
import { receiptEnding } from '../../devnet/actions/operation-outcome';
import type { DevnetContext } from '../../devnet/context';
import { nameEvents } from '../../devnet/events';
import { NOTHING_RAN } from '../../devnet/outcome';
import { fundOf } from '../../devnet/state';
import { traceNamesOf, Tracing } from '../../devnet/tracing';
import type { HostObserver } from '../../executor/observer';
import { encodeHandleOps } from '../../protocol/entry-point';
import type { UserOperation } from '../../protocol/operation';
import type { Estimator } from '../../sdk/build-operation';
import type { Slot } from '../values/slots';
import { addEmitted, addReturned, addStored, type StoredCell } from './outputs';
import { errorName, errorOf, NeedsMining, PANIC } from './simulator';
import type { SimulatedCall, Checkpoint, Effect, Operation, Simulator } from './simulator';

/** A loop over a huge argument would use all of a call's usual limit, and slow the search. */
const LOW_LIMIT = { refTime: 10_000_000_000n, proofSize: 4n * 1024n * 1024n };
/** After this many calls of a message that ran out of the low limit, with no success, it is lifted. */
const MAX_STARVED_CALLS = 5;
/** The limit that each phase of an operation gets in place of an estimate. */
const PHASE_LIMIT = { refTime: 20_000_000_000n, proofSize: 1_000_000n };
const MAX_REFUSALS = 20;
/** How many of the storage cells that an action touches are read for values. */
const MAX_CELLS = 16;

/** A contract whose storage is read for values. */
export interface WatchedContract {
  readonly trieId: Uint8Array;
  readonly artifact: Artifact;
}

/**
 * Runs actions on a copy of the state, with no block, signature of an extrinsic, fee or estimate.
 * The clock moves as it would if they were mined.
 */
export class DirectSimulator implements Simulator {
  readonly isMined = false;
  readonly devnet: DevnetContext;
  readonly #blockTime: { least: bigint; usual: bigint };
  #now: bigint;
  /** By message, and by sender and paymaster: the failures so far, or -1 after a success. */
  readonly #failures = new Map<Message | string, number>();
  readonly #estimator: Estimator;

  constructor(
    real: DevnetContext,
    private sandbox: Sandbox,
    private readonly watched: readonly WatchedContract[],
  ) {
    const least = sandbox.minimumBlockTime;
    this.#blockTime = { least: BigInt(least), usual: BigInt(Math.max(least, BLOCK_TIME_MS)) };
    this.#now = BigInt(sandbox.block.timestamp);
    const chain = this.#chainView(real.chain);
    const tracing = new Tracing(chain, { names: traceNamesOf(real.names) });
    this.devnet = Object.assign(Object.create(real) as DevnetContext, { chain, tracing });
    this.#estimator = {
      nextNonce: (address) => real.bundler.nextNonce(address),
      fees: lazy(() => real.bundler.fees()),
      estimate: (op) => this.#ampleLimits(op),
    };
  }

  save(): Checkpoint {
    const [saved, now] = [this.sandbox.copy(), this.#now];
    return {
      now,
      restore: () => {
        this.sandbox = saved.copy();
        this.#now = now;
        return undefined;
      },
    };
  }

  async wait(milliseconds: bigint, blocks: bigint): Promise<void> {
    const { least, usual } = this.#blockTime;
    if (milliseconds > 0n) await this.#pass(milliseconds < least ? least : milliseconds, 1n);
    if (blocks > 0n) await this.#pass(blocks * usual, blocks);
  }

  async call({ callee, from, args, value, limits }: SimulatedCall): Promise<Effect> {
    const { devnet, sandbox } = this;
    const { abi, message, to } = callee;
    const failures = this.#failures.get(message) ?? 0;
    const usual = defaultWeightLimit(sandbox.metadata);
    const request = {
      origin: devnet.names.address(from),
      to,
      input: encodeInput(message, args, devnet.names),
      value,
      weightLimit: failures < MAX_STARVED_CALLS ? minWeight(LOW_LIMIT, usual) : usual,
      ...(limits && { weightLimit: usual, ...(await limitsOf(devnet, limits)) }),
    };
    const { observer, cells } = await this.#start(request);
    const result = await callDirectly(sandbox, request, { observer });
    const error = this.#errorOf(result, () => decodeOutcome(abi, message, result));
    if (failures >= 0 && failures < MAX_STARVED_CALLS) {
      if (!error) this.#failures.set(message, -1);
      else if (error.endsWith('OutOfGas')) this.#failures.set(message, failures + 1);
    }
    return {
      error,
      isKept: !error,
      outcome: () =>
        dryOutcome(devnet, callee, {
          request,
          result,
          state: sandbox,
          before: async () => sandbox.copy(),
        }),
      outputs: () => {
        const slots = this.#outputs(result, cells);
        if (!error) addReturned(slots, message.returns, decodeReturn(message, result.output));
        return slots;
      },
    };
  }

  async op(operation: Operation): Promise<Effect> {
    const { devnet, sandbox } = this;
    const { names, entryPoint } = devnet;
    const direct = { ...operation, via: 'entryPoint' } as const;
    const op = await (
      await prepareOperation(devnet, direct, { estimator: this.#estimator })
    ).build();
    const bundler = names.address('bundler');
    const request = { origin: bundler, to: entryPoint, input: encodeHandleOps([op], bundler) };
    const { observer, cells } = await this.#start(request);
    const bundle = await handleDirectly(sandbox, [op], { entryPoint, bundler }, { observer });
    const [execution] = bundle.executions();
    this.#noteAcceptance(op, execution !== undefined);
    if (!execution) {
      const refusal = bundle.error?.value;
      const code = typeof refusal === 'object' && 'code' in refusal ? refusal.code : undefined;
      const outcome = { ...NOTHING_RAN, status: 'rejected', rejection: { code } } as const;
      return {
        error: errorOf(outcome),
        isKept: false,
        outputs: () => [],
        outcome: async () => outcome,
      };
    }
    const given = execution.failed ? (operation.calls ?? []) : [];
    const calls = await Promise.all(given.map((call) => resolveCall(devnet, call)));
    const ending = await receiptEnding(
      names,
      sandbox,
      { op, hash: execution.hash, calls },
      execution,
    );
    return {
      error: errorOf(ending),
      isKept: true,
      outputs: () => this.#outputs(bundle.result, cells),
      outcome: async () => ({
        ...NOTHING_RAN,
        ...ending,
        events: await nameEvents(devnet, bundle.result.events(), sandbox),
        hash: execution.hash,
        cost: execution.actualGasCost,
      }),
    };
  }

  #errorOf(
    result: ContractResult,
    decode: () => ReturnType<typeof decodeOutcome>,
  ): string | undefined {
    if (!result.error && !result.reverted) return undefined;
    const outcome = decode();
    if (outcome.status === 'failed') return outcome.error.name;
    return outcome.status === 'reverted' ? errorName(outcome.error) : PANIC;
  }

  /** Opens the block that a call would be mined in. */
  async #start(request: CallRequest): Promise<{ observer: HostObserver; cells: StoredCell[] }> {
    await this.#pass(this.#blockTime.usual, 1n);
    const { tracing } = this.devnet;
    if (tracing.coverage)
      await tracing.queried({ ...request, weightLimit: undefined }, undefined, this.sandbox);
    const cells: StoredCell[] = [];
    const childStorage: HostObserver['childStorage'] = (_access, id, key, value) => {
      if (!value || cells.length === MAX_CELLS) return;
      const artifact = this.watched.find(({ trieId }) => equalBytes(trieId, id))?.artifact;
      if (!artifact) return;
      const earlier = cells.findIndex(
        (cell) => cell.artifact === artifact && equalBytes(cell.key, key),
      );
      cells[earlier < 0 ? cells.length : earlier] = { artifact, key: key.slice(), value };
    };
    return { observer: { childStorage }, cells };
  }

  #outputs(result: ContractResult, cells: readonly StoredCell[]): Slot[] {
    const slots: Slot[] = [];
    addEmitted(slots, result.events(), this.devnet);
    for (const cell of cells) addStored(slots, cell);
    return slots;
  }

  #pass(milliseconds: bigint, blocks: bigint): Promise<void> {
    this.#now += milliseconds;
    return advanceDirectly(this.sandbox, { milliseconds, blocks });
  }

  async #ampleLimits({
    sender,
    paymaster,
    factory,
  }: UserOperation): Promise<Partial<UserOperation>> {
    const share =
      (await fundOf(this.devnet, paymaster ? 'deposit' : 'funds', paymaster ?? sender)) / 8n;
    const most = ampleDeposit(this.sandbox.metadata) / 2n;
    const ample = { ...PHASE_LIMIT, storageDeposit: share < most ? share : most };
    const none = { ...NO_WEIGHT, storageDeposit: 0n };
    const sponsored = paymaster ? ample : none;
    return {
      factoryGasLimit: factory ? ample : none,
      verificationGasLimit: ample,
      callGasLimit: ample,
      paymasterVerificationGasLimit: sponsored,
      paymasterPostOpGasLimit: sponsored,
    };
  }

  /** An account may need an aggregator, or limits that only an estimate finds. */
  #noteAcceptance({ sender, paymaster }: UserOperation, isAccepted: boolean): void {
    const key = `${sender} ${paymaster}`;
    const refusals = this.#failures.get(key) ?? 0;
    if (refusals < 0) return;
    if (refusals === MAX_REFUSALS) throw new NeedsMining();
    this.#failures.set(key, isAccepted ? -1 : refusals + 1);
  }

  /** The chain as it would be by now, for reading. */
  #chainView(real: Chain): Chain {
    return {
      genesisHash: real.genesisHash,
      properties: real.properties,
      state: () => Promise.resolve(this.sandbox),
      sandbox: () => Promise.resolve(this.sandbox.copy()),
      block: (which) => real.block(which),
      submit: () => Promise.reject(new NeedsMining()),
      onBlock: () => () => undefined,
      close: () => Promise.resolve(),
      clock: {
        advanceTime: (milliseconds) => this.wait(BigInt(milliseconds), 0n),
        advanceBlocks: (count) => this.wait(0n, BigInt(count)),
      },
    };
  }
}
