import { EXIT } from '../../base/exit-code';
import { lazy } from '../../base/lazy';
import type { Suite } from '../../scenario';
import type { RunSettings } from '../settings';
import { LocalJob, type Job, type Ticket } from './job';
import { heavyFirst, ticketsOf } from './schedule';
import { Round, type Listener, type RoundResult } from './suite-run';

const threads = lazy(() => require('./thread-job') as typeof import('./thread-job'));

/** After Ctrl-C, how long nodes get to stop before their watchdogs are left to end them. */
const CLOSE_MS = 5000;

/** The jobs of a run. They stay warm from one round to the next. The first is this thread. */
export class Crew {
  #jobs: Job[] = [];
  #round: Round | undefined;

  constructor(
    private readonly settings: RunSettings,
    private readonly signal: AbortSignal,
  ) {}

  /** Plays `suite`, which is a selection from `loaded`. */
  play(suite: Suite, loaded: Suite, listener: Listener): Promise<RoundResult> {
    const { bail } = this.settings;
    const size = Math.min(this.settings.jobs, suite.length);
    for (let id = 1; id <= size; id++) {
      if (!this.#jobs[id - 1] || this.#jobs[id - 1]?.isLost) this.#jobs[id - 1] = this.#hire(id);
    }
    const queue = size > 1 && !bail ? heavyFirst(suite, size) : suite;
    const all = ticketsOf(loaded);
    const tickets = queue.map(({ index }) => all[index] as Ticket);
    const options = { suite, queue, tickets, bail, signal: this.signal, listener };
    this.#round = new Round(this.#jobs.slice(0, size), options);
    return this.#round.play();
  }

  async close(): Promise<void> {
    const closing = Promise.all(this.#jobs.splice(0).map((job) => job.close()));
    const giveUp = (): never => process.exit(EXIT.interrupted);
    const patience = this.#round?.isStuck ? 0 : CLOSE_MS;
    const timer = this.signal.aborted ? setTimeout(giveUp, patience) : undefined;
    await closing.finally(() => clearTimeout(timer));
  }

  #hire(id: number): Job {
    const { devnet, nodeLogs, play, bail } = this.settings;
    const settings = { devnet, nodeLogs, play, bail };
    return id === 1 ? new LocalJob(id, settings) : new (threads().ThreadJob)({ id, settings });
  }
}
