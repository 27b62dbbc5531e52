import { formatUnits } from '../../base/amount';
import { printable } from '../../base/text';
import { framesOf, type Explanation } from '../../record/replay/explanation';
import { labelled } from '../../report/terminal/failure';
import type { Palette } from '../../report/terminal/terminal';
import { traceLines } from '../../report/terminal/trace';
import type { CallTrace, TraceFrame } from '../../trace/call-trace';
import { describeItem } from '../../trace/describe-item';

/** The innermost frame of the last failure: the errors around it only pass it on. */
function culpritOf({ roots }: CallTrace): TraceFrame | undefined {
  return framesOf(roots).findLast(({ outcome }) => outcome !== 'succeeded');
}

export function describeExplanation(explanation: Explanation, palette: Palette): string[] {
  const { hash, block, status, reason, hint, cost, decimals, trace } = explanation;
  const { bold, dim, green, red, yellow } = palette;
  const hasFailed = status !== 'succeeded';
  const culprit = hasFailed ? culpritOf(trace) : undefined;
  const where = block === undefined ? '' : ` in block ${block}`;
  const ending = status === 'rejected' || status === 'pooled' ? `was ${status}` : status;
  return [
    bold(`The operation ${(hasFailed ? red : green)(ending)}${where}`),
    '',
    ...labelled('hash', hash, String),
    ...labelled('cost', formatUnits(BigInt(cost), { decimals }), String),
    ...labelled('reason', reason, yellow),
    ...labelled('cause', culprit && printable(describeItem(culprit)), red),
    ...labelled('hint', hint, dim),
    ...(trace.roots.length > 0 || trace.problem ? ['', ...traceLines(trace, false, palette)] : []),
  ];
}
