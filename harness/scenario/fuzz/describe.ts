// Puts what a search found, or failed to try, in words.

import { plural } from '../../base/text';
import type { Finding } from '../../fuzz/campaign';
import type { Plan, Target } from '../../fuzz/plan';
import type { FuzzReport } from '../../fuzz/statistics';
import { Mismatch } from '../expect/mismatch';
import type { WarningCode } from '../warnings';

export interface FindingText {
  /** What should be true, as a scenario's name says it. */
  readonly title: string;
  readonly message: string;
  readonly expected: string;
  readonly actual: string;
  readonly reason?: string | undefined;
}

export async function describeFinding({
  source,
  error,
  sequence,
  actions,
}: Finding): Promise<FindingText> {
  const count = plural(actions, 'action');
  if (!error) {
    const reason = (await sequence.at(-1)?.effect.outcome?.())?.reason;
    const message = `${source.name} panicked, in a sequence of ${count}`;
    return {
      title: `${source.name} does not panic`,
      message,
      expected: 'no panic',
      actual: 'trapped',
      reason,
    };
  }
  const when =
    sequence.length === 0
      ? 'before the first action'
      : actions === 0
        ? 'as time passed'
        : `after ${count}`;
  const lead =
    'check' in source
      ? `An invariant broke ${when}`
      : `A property failed, in a sequence of ${count}`;
  const {
    expected = 'holds',
    actual = 'does not hold',
    reason,
  } = error instanceof Mismatch ? error.details : {};
  const title =
    'check' in source
      ? `${source.name.replace(/^query /, '')} holds`
      : `${source.name.replace(/^action \d+: /, '')} does as expected`;
  return { title, message: `${lead}: ${error.message}`, expected, actual, reason };
}

export function reportWarnings(
  { messages, unconfirmed }: FuzzReport,
  { targets }: Plan,
): { code: WarningCode; message: string; target?: Target | undefined }[] {
  const warnings = messages.flatMap(({ name, calls, successes, errors }, index) => {
    if (successes > 0) return [];
    const message =
      calls === 0
        ? `${name} was never tried. Give the search more runs.`
        : `${name} never succeeded in ${calls} calls (mostly ${Object.keys(errors)[0]}). Set up what it needs, add its caller to "from", or list it under "except".`;
    return [{ code: 'never-succeeded' as const, message, target: targets[index] }];
  });
  if (unconfirmed === 0) return warnings;
  const message = `${unconfirmed} of the search's failures did not happen again with real blocks and fees, and were dropped.`;
  return [...warnings, { code: 'unconfirmed-failure', message }];
}
