import { isStackOverflow, RuntimeTrapError } from '../errors';
import type { CallOutput } from '../execution';
import type { HostObserver } from '../observer';
import { runBoth } from './compare';
import { Fallback } from './fallback';

export const ENGINES = ['auto', 'interpreter', 'both'] as const;

/**
 * How contracts run. `auto` compiles them where that gives the same results, `interpreter` leaves
 * them to the runtime's own wasmi, and `both` does both and compares.
 */
export type Engine = (typeof ENGINES)[number];

/** The runtime calls of this thread that the twin finished, and by reason those that it gave up. */
export const engineCounts = { compiled: 0, fallbacks: new Map<string, number>() };

/** One runtime call, which either build can run. */
interface RuntimeCall {
  method: string;
  input: Uint8Array;
  observer: HostObserver | undefined;
  compiled(observer: HostObserver | undefined): CallOutput;
  interpreted(observer: HostObserver | undefined): CallOutput;
}

function fallbackReason(error: unknown): string | undefined {
  if (error instanceof Fallback) return error.message;
  if (error instanceof RuntimeTrapError) return 'the runtime trapped';
  return isStackOverflow(error) ? "it recurses deeper than V8's stack" : undefined;
}

/** Runs a call of a runtime that has a twin. */
export function runOnEngine(engine: Engine, call: RuntimeCall): CallOutput {
  const tryCompiled = (observer: HostObserver | undefined): CallOutput | undefined => {
    try {
      const result = call.compiled(observer);
      engineCounts.compiled++;
      return result;
    } catch (error) {
      const reason = fallbackReason(error);
      if (reason === undefined) throw error;
      engineCounts.fallbacks.set(reason, (engineCounts.fallbacks.get(reason) ?? 0) + 1);
      return undefined;
    }
  };
  if (engine === 'both') return runBoth({ ...call, compiled: tryCompiled });
  const compiled = engine === 'auto' ? tryCompiled(call.observer) : undefined;
  return compiled ?? call.interpreted(call.observer);
}
