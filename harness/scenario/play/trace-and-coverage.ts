import { messageOf } from '../../base/errors';
import { lazy } from '../../base/lazy';
import { isMapping } from '../../base/mapping';
import { RULE_IDS } from '../../bundler/rules';
import type { CoverageData } from '../../coverage/data';
import type { DevnetContext } from '../../devnet/context';
import type { BundleOutcome, Outcome } from '../../devnet/outcome';
import { AA_CODES } from '../../protocol/entry-point';
import type { CallTrace } from '../../trace/call-trace';

const collector = lazy(
  () => require('../../coverage/collector') as typeof import('../../coverage/collector'),
);

/** An outcome's trace, if anything ran. A trace that cannot be made does not change the verdict. */
export async function traceOf(outcome: Outcome | undefined): Promise<{ trace?: CallTrace }> {
  const trace = await outcome
    ?.trace()
    .catch((error: unknown): CallTrace => ({ roots: [], problem: messageOf(error) }));
  return trace && (trace.roots.length > 0 || trace.problem) ? { trace } : {};
}

/** The `code` of the EntryPoint's `FailedOp`, however deeply an error wraps it. */
function aaCodeIn(error: unknown): string | undefined {
  if (!isMapping(error)) return undefined;
  const { code } = error;
  if (typeof code === 'string' && Object.hasOwn(AA_CODES, code)) return code;
  return Object.values(error).map(aaCodeIn).find(Boolean);
}

/** Counts what one scenario runs, and what it meets of the protocol. */
export class ScenarioCoverage {
  readonly #collector = new (collector().CoverageCollector)({ rules: RULE_IDS });
  readonly #stopListening: () => void;

  constructor(private readonly devnet: DevnetContext) {
    this.#stopListening = devnet.bundler.on((event) => {
      if (event.type === 'reputation') this.#collector.reached({ reputation: event.entry.status });
      const isAccepted = event.type === 'status' && event.status.status === 'pending';
      if (isAccepted)
        this.#collector.reached({
          reputation: devnet.bundler.reputation(event.status.op.sender).status,
        });
    });
  }

  start(): void {
    this.devnet.cover(this.#collector);
  }

  note(outcome: Outcome | BundleOutcome): void {
    for (const { rejection } of 'operations' in outcome ? outcome.operations : [outcome]) {
      if (rejection) this.#collector.reached(rejection);
    }
    // A step may call the EntryPoint itself, and get one of its codes as an error.
    const code = aaCodeIn(outcome.error);
    if (code) this.#collector.reached({ code });
  }

  finish(): CoverageData {
    this.#stopListening();
    this.devnet.cover(undefined);
    return this.#collector.data();
  }
}
