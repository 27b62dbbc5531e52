import { EnvironmentError } from '../base/errors';
import { Queue } from '../base/queue';

/** Waits for work, but no longer than this. The work itself goes on. */
export function succeedsWithin(work: Promise<unknown>, milliseconds: number): Promise<boolean> {
  let timer: NodeJS.Timeout;
  return new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, milliseconds, false);
    work.then(() => resolve(true)).catch(() => resolve(false));
  }).finally(() => clearTimeout(timer));
}

/** A queue for work on the chain, in which tasks do not each wait out the same outage in turn. */
export class ChainQueue extends Queue {
  #lastFailure: EnvironmentError | undefined;

  /** If the chain fails a task ahead of this one, this one fails with it. */
  attempt<Result>(task: () => Promise<Result>): Promise<Result> {
    const known = this.#lastFailure;
    return this.run(async () => {
      const cause = this.#lastFailure;
      if (cause && cause !== known) {
        throw new EnvironmentError(cause.message, { hint: cause.hint, cause });
      }
      try {
        return await task();
      } catch (error) {
        if (error instanceof EnvironmentError) this.#lastFailure = error;
        throw error;
      }
    });
  }
}
