import { unlessFailed } from '../../base/errors';
import type { Outcome } from '../outcome';

/** What lies behind a failure, where the chain's own error does not say. */
export interface Cause {
  /** A sentence with the names and figures involved, without its full stop. */
  readonly fact?: string | undefined;
  /** What to change. */
  readonly hint?: string | undefined;
}

/**
 * Adds a cause to an ending. The fact goes after the reason, so that what matched the reason still
 * does. A search that fails, as when a node has dropped the state, leaves the ending as it is.
 */
export async function withCause<Ending extends Pick<Outcome, 'reason' | 'hint'>>(
  ending: Ending,
  search: Promise<Cause | undefined>,
): Promise<Ending> {
  const cause = await unlessFailed(() => search);
  const { fact, hint = ending.hint } = cause ?? {};
  const stem = ending.reason?.replace(/\.?$/, '. ') ?? '';
  return { ...ending, ...(fact && { reason: `${stem}${fact}.` }), ...(hint && { hint }) };
}
