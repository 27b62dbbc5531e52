import type { FuzzProgress } from '../../fuzz/statistics';
import type { RunError } from '../../report/report';
import type { Suite, SuiteEntry } from '../../scenario';
import { BAILED, INTERRUPTED, resultOf } from '../../scenario/play/scenario-result';
import type { ScenarioResult } from '../../scenario/result';
import type { Batch, Job, JobMessage, ScenarioRef } from './job';
import { JobQueue } from './job-queue';

/** A node that is still starting cannot be interrupted, so it is not waited for. */
const STOP_TIMEOUT_MS = 2000;

export interface RunListener {
  /** With the number of scenarios to play. */
  start(total: number): void;
  running(entry: SuiteEntry, steps: number, fuzz?: FuzzProgress): void;
  /** As soon as it ends. */
  ended(entry: SuiteEntry): void;
  /** In the suite's order, whichever job played it and whenever. */
  result(result: ScenarioResult): void;
  stop(): void;
}

export interface SuiteRunOptions {
  /** In the order of the report. */
  suite: Suite;
  /** The same scenarios, in the order in which to take them. With `bail`, the same order. */
  schedule: Suite;
  /** Those of `schedule`, for jobs on other threads. */
  refs: ScenarioRef[];
  bail: boolean;
  signal: AbortSignal;
  listener: Omit<RunListener, 'start' | 'stop'>;
}

export interface SuiteRunResult {
  results: ScenarioResult[];
  interrupted: boolean;
  error: RunError | undefined;
}

/** Collects the results of any number of jobs, and gives those that one job would have given. */
export class SuiteRun implements Batch {
  readonly queue: JobQueue;
  readonly refs: ScenarioRef[];
  readonly #ended = new Map<number, ScenarioResult>();
  readonly #results: ScenarioResult[] = [];
  readonly #lostJobs = new Set<number>();
  #error: RunError | undefined;
  #hasBailed = false;
  #finish = (): void => undefined;

  constructor(
    private readonly jobs: readonly Job[],
    private readonly options: SuiteRunOptions,
  ) {
    this.queue = JobQueue.ofSize(options.schedule.length);
    this.refs = options.refs;
  }

  readonly entryAt = (position: number): SuiteEntry =>
    this.options.schedule[position] as SuiteEntry;

  readonly send = (message: JobMessage): void => {
    const { listener, suite } = this.options;
    if (this.#results.length === suite.length) return;
    if (message.type === 'running')
      return listener.running(this.entryAt(message.position), message.steps, message.fuzz);
    if (message.type === 'lost') {
      this.#error ??= message.error;
      this.#lostJobs.add(message.job);
      this.#stop();
    } else {
      this.#ended.set(message.result.index, message.result);
      listener.ended(this.entryAt(message.position));
      this.#deliverInOrder();
    }
    if (this.#isOver()) this.#finish();
  };

  async play(): Promise<SuiteRunResult> {
    const { signal, suite } = this.options;
    let timer: NodeJS.Timeout | undefined;
    const interrupt = (): void => {
      this.#stop();
      timer = setTimeout(this.#finish, this.#isOver() ? 0 : STOP_TIMEOUT_MS);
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
    this.queue.close();
    for (const job of this.jobs) job.abort();
  }

  #deliverInOrder(): void {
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
    const { schedule, signal } = this.options;
    if (!this.#hasBailed && !this.#error && !signal.aborted)
      return this.#ended.size === schedule.length;
    return schedule.every(({ index }, position) => {
      const owner = this.queue.ownerOf(position);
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
