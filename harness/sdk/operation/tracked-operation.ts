import { checkKeys, checkUnsigned, wrongArgument } from '../../base/arguments';
import type { Hex } from '../../base/bytes';
import { EnvironmentError, InputError, messageOf } from '../../base/errors';
import type { StatusJson } from '../../protocol/bundler-json';
import { readNonce } from '../../protocol/ledger';
import { unpackNonce, userOpHash, type Domain, type UserOperation } from '../../protocol/operation';
import { userOpToJson, type UserOperationJson } from '../../protocol/operation-json';
import { userOpFromJson } from '../../protocol/operation-schema';
import { DEFAULT_TIMEOUT } from '../../rpc/http-client';
import { RpcError } from '../../rpc/protocol';
import type { CallTrace } from '../../trace/call-trace';
import type { Connection } from '../client/connection';
import { readReceipt, type Receipt } from './effects';
import { DroppedError, ExecutionError, isRefusal, OperationError } from './errors';
import { toOperationError, traceOf } from './errors';

const VERSION = 1;
const MAX_RETRY_DELAY = 2000;

/** A signed operation as it is stored. It holds no secret, but whoever has it can send it. */
export interface TrackedOperationJson extends Domain {
  version: typeof VERSION;
  hash: Hex;
  userOperation: UserOperationJson;
}

/** `unreachable`: the bundler does not answer just now, and is being asked again. */
export type Progress = Exclude<StatusJson['status'], 'unknown'> | 'unreachable';

export interface WaitOptions {
  /** In milliseconds; by default two minutes. `Infinity` waits to the end. */
  timeout?: number | undefined;
  /** Ends the wait, not the operation. */
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}

export const WAIT_OPTIONS = ['timeout', 'signal', 'onProgress'];

export function checkWaitOptions({ timeout, onProgress }: WaitOptions): void {
  if (timeout !== undefined && timeout !== Infinity) checkUnsigned(timeout, ['timeout'], 31);
  if (onProgress === undefined || typeof onProgress === 'function') return;
  throw wrongArgument(['onProgress'], 'a function', onProgress);
}

/** It may have taken effect, or may yet. Do not build it again: wait for `operation` once more. */
export class OutcomeUnknownError extends OperationError {
  constructor(
    readonly operation: TrackedOperation,
    /** `forgotten`: its nonce is used up, and the bundler no longer knows by which operation. */
    readonly reason: 'timeout' | 'aborted' | 'forgotten',
    detail: string,
  ) {
    const hint =
      reason === 'forgotten'
        ? 'It cannot take effect any more. Check on the chain whether it has, before you prepare it again.'
        : 'It may still take effect. Call error.operation.wait(), which never pays twice.';
    super(`The outcome of the operation ${operation.hash} is unknown: ${detail}`, { hint });
  }
}

const ABORTED = Symbol('aborted');

/** Settles as the work does, unless the signal comes first. */
function orAborted<Result>(
  work: Promise<Result>,
  signal: AbortSignal,
): Promise<Result | typeof ABORTED> {
  return new Promise((resolve, reject) => {
    const abort = (): void => resolve(ABORTED);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/**
 * One signed operation, from its signature to its end. It only ever sends these same bytes, and
 * their nonce works once, so no retry, reload or lost reply can make it pay twice.
 *
 *     const operation = await prepared.sign();
 *     localStorage.setItem('sending', JSON.stringify(operation));
 *     const receipt = await operation.wait();
 */
export class TrackedOperation {
  readonly hash: Hex;
  readonly #connection: Connection;
  /** How many copies were sent and not refused. Of one that was stored, nobody knows. */
  #copies: number;
  #hasEnded = false;

  constructor(
    connection: Connection,
    readonly op: UserOperation,
    { isResumed = false } = {},
  ) {
    this.#connection = connection;
    this.#copies = isResumed ? 1 : 0;
    this.hash = userOpHash(op, connection.domain);
  }

  static fromJSON(connection: Connection, stored: unknown): TrackedOperation {
    const json = (typeof stored === 'string' ? parse(stored) : stored) as TrackedOperationJson;
    if (json?.version !== VERSION) {
      const hint = 'Give what JSON.stringify(operation) made.';
      throw wrongArgument(['version'], String(VERSION), json?.version, hint);
    }
    const { chainId, entryPoint } = connection.domain;
    if (json.chainId !== chainId || json.entryPoint !== entryPoint) {
      throw new InputError('The operation was signed for another chain or EntryPoint', {
        hint: 'Connect to the bundler that it was prepared with.',
      });
    }
    const op = userOpFromJson(json.userOperation);
    const operation = new TrackedOperation(connection, op, { isResumed: true });
    if (operation.hash === json.hash) return operation;
    throw wrongArgument(['hash'], operation.hash, json.hash, 'The stored operation is damaged.');
  }

  /** Whether a wait has told how it ended. */
  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  toJSON(): TrackedOperationJson {
    const { domain } = this.#connection;
    return { version: VERSION, ...domain, hash: this.hash, userOperation: userOpToJson(this.op) };
  }

  /** Returns once the bundler has it. It throws what `wait` throws before that. */
  async submit(options: WaitOptions = {}): Promise<void> {
    await this.#follow(options, () => true);
  }

  /**
   * Sends it unless the bundler has it, and waits for its block. Any other end is thrown: as a
   * `RejectedError`, `DroppedError`, `ExecutionError` or `OutcomeUnknownError`.
   */
  async wait(options: WaitOptions = {}): Promise<Receipt> {
    const end = await this.#follow(options, (status) => 'receipt' in status);
    if (!('receipt' in end)) throw new TypeError('An operation ended without a receipt');
    const receipt = await readReceipt(this.#connection, end.receipt, this.op.callData);
    this.#hasEnded = true;
    if (receipt.success) return receipt;
    throw new ExecutionError(receipt.failure, receipt, await traceOf(this.#connection, this.hash));
  }

  /** Its phases as they were mined, or else as they would run now. */
  trace(): Promise<CallTrace> {
    const { bundler } = this.#connection;
    return bundler.request('debug_bundler_traceUserOperation', this.hash) as Promise<CallTrace>;
  }

  async #follow(options: WaitOptions, isFarEnough: (now: Known) => boolean): Promise<Known> {
    checkKeys(options, WAIT_OPTIONS);
    checkWaitOptions(options);
    // What was refused for now, as by a full pool, may be sent again.
    this.#hasEnded = false;
    const { timeout = DEFAULT_TIMEOUT, signal, onProgress } = options;
    const { closed, pollInterval } = this.#connection;
    const late = timeout === Infinity ? undefined : AbortSignal.timeout(timeout);
    const stop = AbortSignal.any([closed, late, signal].filter((each) => each !== undefined));
    let last: Progress | undefined;
    let detail = 'the bundler has not answered';
    for (let delay = pollInterval; !stop.aborted;) {
      const now = await orAborted(this.#advance(), stop).catch((error: unknown) => {
        if (!(error instanceof EnvironmentError || error instanceof RpcError)) throw error;
        detail = messageOf(error);
      });
      if (now === ABORTED) break;
      const progress = now?.status ?? 'unreachable';
      if (progress !== last) onProgress?.((last = progress));
      if (now?.status === 'dropped' && 'reason' in now) {
        this.#hasEnded = true;
        throw new DroppedError(now.reason, this.op, await traceOf(this.#connection, this.hash));
      }
      if (now && isFarEnough(now)) return now;
      if (now) detail = `it is still ${now.status}`;
      delay = now ? pollInterval : Math.min(2 * delay, MAX_RETRY_DELAY);
      let timer: ReturnType<typeof setTimeout> | undefined;
      await orAborted(new Promise((resolve) => (timer = setTimeout(resolve, delay))), stop);
      clearTimeout(timer);
    }
    if (!late?.aborted) throw new OutcomeUnknownError(this, 'aborted', 'the wait was ended');
    throw new OutcomeUnknownError(
      this,
      'timeout',
      `${detail} (after ${Math.ceil(timeout / 1000)} s)`,
    );
  }

  /** Where it stands, after sending it if the bundler does not know it. */
  async #advance(): Promise<Known> {
    const { bundler } = this.#connection;
    const before = this.#copies > 0 && (await bundler.status(this.hash));
    if (before && before.status !== 'unknown') return before;
    this.#copies++;
    try {
      await bundler.send(this.op);
      return { status: 'pending' };
    } catch (error) {
      if (!isRefusal(error)) throw error;
      if (--this.#copies > 0) {
        // Another copy may have overtaken this one.
        const after = await bundler.status(this.hash);
        if (after.status !== 'unknown') return after;
        await this.#checkNonceIsUnused();
      }
      this.#hasEnded = true;
      throw await toOperationError(this.#connection, this.op, error);
    }
  }

  /** A bundler that has restarted refuses an operation that it has had mined. */
  async #checkNonceIsUnused(): Promise<void> {
    const { chain, domain } = this.#connection;
    const { sender, nonce } = this.op;
    const storage = await chain.storageOf(domain.entryPoint);
    if ((await readNonce(storage, sender, unpackNonce(nonce).key)) <= nonce) return;
    const detail = 'its nonce has been used, and the bundler does not remember by which operation';
    throw new OutcomeUnknownError(this, 'forgotten', detail);
  }
}

type Known = Exclude<StatusJson, { status: 'unknown' }> | { status: 'pending' };

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new InputError('The stored operation is not JSON', { cause });
  }
}
