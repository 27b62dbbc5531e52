import type { RunError } from '../../report/report';
import type { Suite, SuiteEntry } from '../../scenario';
import { BAILED, INTERRUPTED, resultOf } from '../../scenario/play/play';
import type { ScenarioResult } from '../../scenario/result';
import type { Batch, Job, News, Ticket } from './job';
import { Board } from './job-queue';

/** A node that is still starting cannot be interrupted, so it is not waited for. */
const WIND_UP_MS = 2000;

export interface Listener {
  running(entry: SuiteEntry, steps: number): void;
  /** As soon as it ends. */
  ended(entry: SuiteEntry): void;
  /** In the suite's order, whichever job played it and whenever. */
  result(result: ScenarioResult): void;
}

export interface RoundOptions {
  /** In the order of the report. */
  suite: Suite;
  /** The same scenarios, in the order in which to take them. With `bail`, the same order. */
  queue: Suite;
  tickets: Ticket[];
  bail: boolean;
  signal: AbortSignal;
  listener: Listener;
}

export interface RoundResult {
  results: ScenarioResult[];
  interrupted: boolean;
  error: RunError | undefined;
}

/** One playing of a suite by any number of jobs, with the results that one job would give. */
export class Round implements Batch {
  readonly board: Board;
  readonly tickets: Ticket[];
  readonly #ended = new Map<number, ScenarioResult>();
  readonly #results: ScenarioResult[] = [];
  readonly #lostJobs = new Set<number>();
  #error: RunError | undefined;
  #hasBailed = false;
  #finish = (): void => undefined;

  constructor(
    private readonly jobs: readonly Job[],
    private readonly options: RoundOptions,
  ) {
    this.board = Board.ofSize(options.queue.length);
    this.tickets = options.tickets;
  }

  readonly entryAt = (position: number): SuiteEntry => this.options.queue[position] as SuiteEntry;

  readonly tell = (news: News): void => {
    const { listener, suite } = this.options;
    if (this.#results.length === suite.length) return;
    if (news.type === 'running') return listener.running(this.entryAt(news.position), news.steps);
    if (news.type === 'lost') {
      this.#error ??= news.error;
      this.#lostJobs.add(news.job);
      this.#stop();
    } else {
      this.#ended.set(news.result.index, news.result);
      listener.ended(this.entryAt(news.position));
      this.#passOn();
    }
    if (this.#isOver()) this.#finish();
  };

  async play(): Promise<RoundResult> {
    const { signal, suite } = this.options;
    let timer: NodeJS.Timeout | undefined;
    const interrupt = (): void => {
      this.#stop();
      timer = setTimeout(this.#finish, this.#isOver() ? 0 : WIND_UP_MS);
    };
    if (!signal.aborted && suite.length > 0) {
      signal.addEventListener('abort', interrupt);
      await new Promise<void>((resolve) => {
        this.#finish = resolve;
        for (const job of this.jobs) job.start(this);
      });
      signal.removeEventListener('abort', interrupt);
      clearTimeout(timer);
    }
    for (const entry of suite.slice(this.#results.length))
      this.#results.push(this.#leftOver(entry));
    const interrupted = this.#results.some(({ skipReason }) => skipReason === INTERRUPTED);
    return { results: this.#results, interrupted, error: this.#error };
  }

  /** After `play`: a job has not answered the interruption. */
  get isStuck(): boolean {
    return !this.#isOver();
  }

  #stop(): void {
    this.board.close();
    for (const job of this.jobs) job.abort();
  }

  #passOn(): void {
    const { suite, listener, bail } = this.options;
    while (!this.#hasBailed && !this.#error) {
      const result = this.#ended.get(suite[this.#results.length]?.index ?? -1);
      if (!result) return;
      this.#results.push(result);
      listener.result(result);
      this.#hasBailed = bail && result.status === 'failed';
      if (this.#hasBailed) this.#stop();
    }
  }

  #isOver(): boolean {
    const { queue, signal } = this.options;
    if (!this.#hasBailed && !this.#error && !signal.aborted)
      return this.#ended.size === queue.length;
    return queue.every(({ index }, position) => {
      const owner = this.board.ownerOf(position);
      return owner === undefined || this.#lostJobs.has(owner) || this.#ended.has(index);
    });
  }

  /** What becomes of a scenario that was not reached in order. */
  #leftOver(entry: SuiteEntry): ScenarioResult {
    const skipped = (skipReason: string): ScenarioResult =>
      resultOf(entry, { status: 'skipped', skipReason });
    if (this.#hasBailed) return skipped(BAILED);
    const result = this.#ended.get(entry.index);
    if (!result || result.skipReason === INTERRUPTED) {
      return this.#error ? skipped('The run could not go on') : (result ?? skipped(INTERRUPTED));
    }
    this.options.listener.result(result);
    return result;
  }
}
