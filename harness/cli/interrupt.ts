import { EXIT } from '../base/exit-code';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** npm passes Ctrl-C on to a child that got it from the terminal too. Two this close count as one. */
const ECHO_MS = 500;

/**
 * Runs work that should stop on Ctrl-C, by watching the signal that it is given.
 * A second Ctrl-C ends the process at once.
 */
export async function interruptible<Result>(
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  let firstAt = Infinity;
  const interrupt = (): void => {
    if (performance.now() - firstAt > ECHO_MS) process.exit(EXIT.interrupted);
    firstAt = Math.min(firstAt, performance.now());
    controller.abort();
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, interrupt);
  }
}
