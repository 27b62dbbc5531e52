import { DeadlineError } from '../base/errors';
import { RuntimeTrapError } from './errors';
import type { Key } from './key';
import type { HostObserver } from './observer';
import type { State } from './state';
import type { StateVersion } from './trie';

const DEFAULT_DEADLINE_MS = 30_000;

export interface ExecutionOptions {
  state: State;
  /** The state at the start of the block, which a node would have in its database. */
  committed?: State | undefined;
  observer?: HostObserver | undefined;
  deadlineMs?: number | undefined;
}

export interface Removal {
  complete: boolean;
  /** How many committed keys were visited. */
  count: number;
}

/** What one runtime call works on: the state so far, and its open transactions. */
export class Execution {
  state: State;
  /** Where the first transaction began. In an extrinsic, that is the start of its dispatch. */
  firstTransaction: State | undefined;
  /** A panic's message arrives as a log line just before the trap. */
  lastError: string | undefined;
  readonly observer: HostObserver | undefined;
  readonly #committed: State;
  readonly #open: State[] = [];
  readonly #deadlineMs: number;
  readonly #started = performance.now();

  constructor(
    { state, committed = state, observer, deadlineMs = DEFAULT_DEADLINE_MS }: ExecutionOptions,
    readonly stateVersion: StateVersion,
  ) {
    this.state = state;
    this.observer = observer;
    this.#committed = committed;
    this.#deadlineMs = deadlineMs;
  }

  write(key: Key, value: Uint8Array | undefined, child?: Key): void {
    this.state = this.state.with(key, value, this.stateVersion, child);
  }

  /** As on a node, keys written in this block always go, and only the others count to the limit. */
  clearPrefix(prefix: Key, limit: number, child?: Key): Removal {
    for (const key of this.state.keys(prefix, prefix, child)) {
      if (!this.#isCommitted(key, child)) this.write(key, undefined, child);
    }
    let count = 0;
    for (const key of this.#committed.keys(prefix, prefix, child)) {
      if (count === limit) return { complete: false, count };
      this.write(key, undefined, child);
      count++;
    }
    return { complete: true, count };
  }

  startTransaction(): void {
    // Weight bounds one frame's loop. But a frame that runs out is charged almost nothing, so a
    // loop of such calls has no bound but this one; each frame starts a transaction.
    if (performance.now() - this.#started > this.#deadlineMs) {
      throw new DeadlineError(`The call was stopped after ${this.#deadlineMs / 1000} s`, {
        hint: 'Look for a contract that keeps calling another which runs out of weight.',
      });
    }
    this.firstTransaction ??= this.state;
    this.#open.push(this.state);
    this.observer?.transaction?.('start');
  }

  endTransaction(action: 'commit' | 'rollback'): void {
    const before = this.#open.pop();
    if (!before) throw new RuntimeTrapError('The runtime ended a transaction that it never began');
    if (action === 'rollback') this.state = before;
    this.observer?.transaction?.(action);
  }

  #isCommitted(key: Key, child: Key | undefined): boolean {
    return this.state.stored(key, child) === this.#committed.stored(key, child);
  }
}
