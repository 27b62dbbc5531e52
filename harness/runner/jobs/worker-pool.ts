import { lazy } from '../../base/lazy';
import type { Suite } from '../../scenario';
import type { RunSettings } from '../settings';
import { LocalJob, type Job, type ScenarioRef } from './job';
import { heavyFirst, refsOf } from './schedule';
import { SuiteRun, type RunListener, type SuiteRunResult } from './suite-run';

const threads = lazy(() => require('./thread-job') as typeof import('./thread-job'));

/** After an interruption, how long to wait for nodes to stop. Their watchdogs end the rest. */
const CLOSE_TIMEOUT_MS = 5000;

/** The jobs of `--jobs`. The first runs on this thread. Each keeps its chain between runs. */
export class WorkerPool {
  #jobs: Job[] = [];
  #run: SuiteRun | undefined;

  private constructor(
    readonly settings: RunSettings,
    readonly signal: AbortSignal,
  ) {}

  /** Gives `work` a pool, and closes it afterwards. */
  static async use<Result>(
    settings: RunSettings,
    signal: AbortSignal,
    work: (pool: WorkerPool) => Promise<Result>,
  ): Promise<Result> {
    const pool = new WorkerPool(settings, signal);
    try {
      return await work(pool);
    } finally {
      await pool.#close();
    }
  }

  /** Plays `suite`, which is a selection from `loaded`. */
  play(suite: Suite, loaded: Suite, listener: RunListener): Promise<SuiteRunResult> {
    const { bail } = this.settings;
    const size = Math.min(this.settings.jobs, suite.length);
    for (let id = 1; id <= size; id++) {
      const job = this.#jobs[id - 1];
      if (!job || job.isLost) this.#jobs[id - 1] = this.#startJob(id);
    }
    const schedule = size > 1 && !bail ? heavyFirst(suite, size) : suite;
    const all = refsOf(loaded);
    const refs = schedule.map(({ index }) => all[index] as ScenarioRef);
    const options = { suite, schedule, refs, bail, signal: this.signal, listener };
    this.#run = new SuiteRun(this.#jobs.slice(0, size), options);
    listener.start(suite.length);
    return this.#run.play().finally(() => listener.stop());
  }

  async #close(): Promise<void> {
    const closing = Promise.all(this.#jobs.splice(0).map((job) => job.close()));
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise((resolve) => {
      const timeoutMs = this.#run?.isStuck ? 0 : CLOSE_TIMEOUT_MS;
      if (this.signal.aborted) timer = setTimeout(resolve, timeoutMs);
    });
    await Promise.race([closing, timeout]).finally(() => clearTimeout(timer));
  }

  #startJob(id: number): Job {
    const { devnet, nodeLogs, play, bail } = this.settings;
    const settings = { devnet, nodeLogs, play, bail };
    return id === 1 ? new LocalJob(id, settings) : new (threads().ThreadJob)({ id, settings });
  }
}
