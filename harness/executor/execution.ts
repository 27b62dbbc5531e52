import type { Feedback } from './engine/counters';
import { RuntimeTrapError } from './errors';
import type { Key } from './key';
import type { HostObserver } from './observer';
import type { State } from './state';
import { OutOfTime, type TimeLimit } from './time-limit';
import type { StateVersion } from './trie';
import { WorkingState } from './working-state';

export interface ExecutionOptions {
  state: State;
  /** The state at the start of the block, which a node would have in its database. */
  committed?: State | undefined;
  observer?: HostObserver | undefined;
  feedback?: Feedback | undefined;
  /** See `withinDeadline`. */
  timeLimit?: TimeLimit | undefined;
}

export interface CallOutput {
  output: Uint8Array;
  /** With the call's writes. */
  state: State;
  /** See `Execution.firstTransaction`. */
  firstTransaction: State | undefined;
}

export interface Removal {
  complete: boolean;
  /** How many committed keys were visited. */
  count: number;
}

/** What one runtime call works on: the state so far, and its open transactions. */
export class Execution {
  /** A panic's message arrives as a log line just before the trap. */
  lastError: string | undefined;
  readonly observer: HostObserver | undefined;
  readonly feedback: Feedback | undefined;
  readonly timeLimit: TimeLimit | undefined;
  readonly #committed: State;
  readonly #open: WorkingState[] = [];
  #working: WorkingState;
  #firstTransaction: WorkingState | undefined;

  constructor(
    { state, committed = state, observer, feedback, timeLimit }: ExecutionOptions,
    stateVersion: StateVersion,
  ) {
    this.#working = new WorkingState(state, stateVersion);
    this.observer = observer;
    this.feedback = feedback;
    this.#committed = committed;
    this.timeLimit = timeLimit;
  }

  get state(): State {
    return this.#working.whole();
  }

  /** Where the first transaction began. In an extrinsic, that is the start of its dispatch. */
  get firstTransaction(): State | undefined {
    return this.#firstTransaction?.whole();
  }

  has(key: Key): boolean {
    return this.#working.has(key);
  }

  read(key: Key, child?: Key): Uint8Array | undefined {
    return this.#working.get(key, child);
  }

  write(key: Key, value: Uint8Array | undefined, child?: Key): void {
    this.#working.set(key, value, child);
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

  checkTime(): void {
    if (this.timeLimit && performance.now() >= this.timeLimit.endsAt) throw new OutOfTime();
  }

  startTransaction(): void {
    this.checkTime();
    this.#firstTransaction ??= this.#working.copy();
    this.#open.push(this.#working.copy());
    this.observer?.transaction?.('start');
  }

  endTransaction(action: 'commit' | 'rollback'): void {
    const before = this.#open.pop();
    if (!before) throw new RuntimeTrapError('The runtime ended a transaction that it never began');
    if (action === 'rollback') this.#working = before;
    this.observer?.transaction?.(action);
  }

  /** The state that the call leaves. As on a node, a transaction that is still open is undone. */
  get finalState(): State {
    return (this.#open[0] ?? this.#working).whole();
  }

  #isCommitted(key: Key, child: Key | undefined): boolean {
    return this.state.stored(key, child) === this.#committed.stored(key, child);
  }
}
