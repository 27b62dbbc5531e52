// A runtime call holds its thread, and weight does not bound its time: a dry run may be given any
// weight, and a frame that runs out is charged almost nothing. So V8 is told when to stop it.

import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { createContext, Script } from 'node:vm';
import { lastDeadline } from '../base/deadlines';
import { DeadlineError, Interruption } from '../base/errors';
import { lazy } from '../base/lazy';
import { isBusy, pause } from './busy';
import { withLoading } from './node-source';

const DEFAULT_DEADLINE_MS = 30_000;
const FIRST_ATTEMPT_MS = { least: 1000, most: 8000 };
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export interface TimeLimit {
  /** By `performance.now()`. */
  endsAt: number;
  /** Whether this is the attempt that may take long, which Ctrl-C must be able to end. */
  isLong: boolean;
}

/** An attempt reached its `TimeLimit`. */
export class OutOfTime extends Error {}

const runner = lazy(() => ({
  script: new Script('work()'),
  context: createContext({ work: undefined }) as { work: unknown },
}));

const hasListener = (signal: NodeJS.Signals): boolean => process.listenerCount(signal) > 0;

/** Runs Wasm that never looks at the clock. If it is stopped, no `finally` inside it runs. */
export function enforce<Result>(limit: TimeLimit, work: () => Result): Result {
  const { script, context } = runner();
  context.work = work;
  try {
    return script.runInContext(context, {
      timeout: Math.max(1, Math.ceil(limit.endsAt - performance.now())),
      // Without a listener, Ctrl-C ends the process anyway.
      breakOnSigint: limit.isLong && hasListener('SIGINT'),
      displayErrors: false,
    }) as Result;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw new OutOfTime();
    if (code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
    // V8 took the signal, which the listeners are still owed.
    process.kill(process.pid, 'SIGINT');
    throw new Interruption();
  } finally {
    context.work = undefined;
  }
}

/** Lets the timers and signals that became due be handled. Tells whether there was such a signal. */
async function catchUp(): Promise<boolean> {
  let wasSignalled = false;
  const note = (): void => void (wasSignalled = true);
  const heard = SIGNALS.filter(hasListener);
  for (const signal of heard) process.on(signal, note);
  // Signals are read with other input, which comes after a turn's timers.
  await sleep(1);
  await nextTurn();
  await nextTurn();
  for (const signal of heard) process.off(signal, note);
  return wasSignalled;
}

/** Grows once a call has proved to need longer, so that its like is not run twice. */
let firstAttemptMs = FIRST_ATTEMPT_MS.least;

/**
 * Runs a runtime call until it ends, its deadline passes or Ctrl-C is pressed. Handing Ctrl-C to V8
 * takes the process's listeners off for a moment, so that is done only for a second attempt, after
 * a short first one has run out.
 */
export async function withinDeadline<Result>(
  call: (limit: TimeLimit) => Result,
  deadlineMs = DEFAULT_DEADLINE_MS,
): Promise<Result> {
  while (isBusy()) await pause();
  // Time spent waiting for a fork's node does not count.
  let leftMs = deadlineMs;
  const callerEndsAt = lastDeadline();
  for (let isLong = false; ; isLong = true) {
    let start = 0;
    try {
      const result = await withLoading(() => {
        start = performance.now();
        const allowed = Math.min(leftMs, isLong ? Infinity : firstAttemptMs);
        return call({ endsAt: Math.min(start + allowed, callerEndsAt), isLong });
      });
      if (isLong) {
        const twice = 2 * (performance.now() - start);
        firstAttemptMs = Math.min(Math.max(firstAttemptMs, twice), FIRST_ATTEMPT_MS.most);
      }
      return result;
    } catch (error) {
      if (!(error instanceof OutOfTime || error instanceof Interruption)) throw error;
      const spentMs = performance.now() - start;
      if ((await catchUp()) || error instanceof Interruption) throw new Interruption();
      if (isLong || spentMs >= leftMs || performance.now() >= callerEndsAt) {
        const seconds = Math.round(deadlineMs - leftMs + spentMs) / 1000;
        throw new DeadlineError(`The call was stopped after ${seconds.toFixed(0)} s`, {
          hint: 'Look for an endless loop, or for a contract that keeps calling another which runs out of weight.',
        });
      }
      leftMs -= spentMs;
    }
  }
}
