import { unlessFailed } from '../../base/errors';
import { describeTrap } from '../../trace/describe-trap';
import type { DevnetContext } from '../context';
import type { Outcome } from '../outcome';

/** The word, unless a contract that was built with debug messages has said more. */
const BARE = / panicked(?=$|\. )/;

/** Adds a panic's text and line to the reason of a call that trapped. */
export async function withPanic({ tracing }: DevnetContext, outcome: Outcome): Promise<Outcome> {
  const { status, reason } = outcome;
  if (status !== 'trapped' || !reason || !tracing.explainsTraps) return outcome;
  const trace = await unlessFailed(() => outcome.trace());
  const [root] = trace?.roots ?? [];
  // With a result, the pallet stopped the frame, and the reason has that already.
  if (root?.outcome !== 'trapped' || root.result !== undefined) return outcome;
  const hint = outcome.hint ?? root.noStack;
  const explained = reason.replace(BARE, () => ` ${describeTrap(root)}`);
  return { ...outcome, reason: explained, ...(hint && { hint }) };
}
