import { setImmediate as nextTurn } from 'node:timers/promises';
import { withDeadline } from '../../base/deadlines';
import { DeadlineError, Interruption } from '../../base/errors';

const LONGEST_TIMER = 2 ** 31 - 1;

export interface DeadlinesOptions {
  readonly stepTimeoutMs: number;
  readonly scenarioTimeoutMs: number;
  readonly signal: AbortSignal | undefined;
}

function lateness(what: 'step' | 'scenario', milliseconds: number): DeadlineError {
  return new DeadlineError(`The ${what} took longer than ${milliseconds / 1000} s`, {
    hint: `If it needs more, give the ${what} a "timeout", such as "timeout: 10m".`,
  });
}

/** Holds one scenario to its deadlines. */
export class Deadlines {
  /** Work was given up on and may still be running, so its chain cannot be trusted. */
  abandoned = false;
  #end: number;

  constructor(private readonly options: DeadlinesOptions) {
    this.#end = performance.now() + options.scenarioTimeoutMs;
  }

  /** For work that keeps its own time, which then does not count for the scenario. */
  async exempt<Result>(work: () => Promise<Result>): Promise<Result> {
    const start = performance.now();
    const result = await work();
    this.#end += performance.now() - start;
    return result;
  }

  async run<Result>(
    work: () => Promise<Result>,
    timeoutMs = this.options.stepTimeoutMs,
  ): Promise<Result> {
    const { signal, scenarioTimeoutMs } = this.options;
    // The embedded chain never waits for I/O, so signals and timers get their turn only here.
    await nextTurn();
    if (signal?.aborted) throw new Interruption();
    const start = performance.now();
    const allowed = Math.min(timeoutMs, this.#end - start);
    const late = (): Error =>
      allowed < timeoutMs ? lateness('scenario', scenarioTimeoutMs) : lateness('step', timeoutMs);

    let stop = (): void => undefined;
    const givenUp = new Promise<never>((_resolve, reject) => {
      const giveUp = (error: Error): void => {
        this.abandoned = true;
        reject(error);
      };
      const interrupt = (): void => giveUp(new Interruption());
      const timer = setTimeout(() => giveUp(late()), Math.min(Math.max(allowed, 0), LONGEST_TIMER));
      signal?.addEventListener('abort', interrupt);
      stop = () => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', interrupt);
      };
    });
    const race = (): Promise<Result> => Promise.race([work(), givenUp]);
    const result = await withDeadline(start + allowed, race).finally(stop);
    if (performance.now() - start > allowed) throw late();
    return result;
  }
}
