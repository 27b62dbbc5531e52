import { messageOf } from '../../base/errors';
import type { Outcome } from '../../devnet/outcome';
import type { CallTrace } from '../../trace/call-trace';

/** An outcome's trace, if anything ran. A trace that cannot be made does not change the verdict. */
export async function traceOf(outcome: Outcome | undefined): Promise<{ trace?: CallTrace }> {
  const trace = await outcome
    ?.trace()
    .catch((error: unknown): CallTrace => ({ roots: [], problem: messageOf(error) }));
  return trace && (trace.roots.length > 0 || trace.problem || trace.xcm) ? { trace } : {};
}
