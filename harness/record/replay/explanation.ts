import { parseAddress, type Address } from '../../base/address';
import { formatUnits } from '../../base/amount';
import type { Hex } from '../../base/bytes';
import { printable } from '../../base/text';
import type { ChainState } from '../../chain/chain';
import { bundleAt } from '../../devnet/code-at';
import type { Names } from '../../devnet/names';
import type { Outcome } from '../../devnet/outcome';
import { labelled } from '../../report/terminal/failure';
import type { Palette } from '../../report/terminal/terminal';
import { traceLines } from '../../report/terminal/trace';
import type { CallTrace, TraceFrame, TraceItem } from '../../trace/call-trace';
import { describeItem } from '../../trace/describe-item';

/** What `replay` prints. It is plain JSON. */
export interface Explanation {
  version: 1;
  hash: Hex | undefined;
  sender: Address;
  /** Where it was mined, if it was looked up by its hash. */
  block?: number;
  status: Outcome['status'];
  reason: string | undefined;
  hint?: string | undefined;
  cost: string;
  trace: CallTrace;
}

function framesOf(items: readonly TraceItem[]): TraceFrame[] {
  return items.flatMap((item) => (item.type === 'frame' ? [item, ...framesOf(item.items)] : []));
}

/** A trace in which each contract without a name is called after its bundle, where one is known. */
export async function namedTrace(
  trace: () => Promise<CallTrace>,
  { names, state }: { names: Names; state: ChainState },
): Promise<CallTrace> {
  for (const { contract } of framesOf((await trace()).roots)) {
    const address = parseAddress(contract);
    if (!address || names.at(address)) continue;
    const bundle = await bundleAt(names, state, address);
    if (bundle) names.add({ name: `${bundle.name}@${address.slice(0, 6)}`, address, bundle });
  }
  return trace();
}

/** The innermost frame of the last failure: the errors around it only pass it on. */
function culpritOf({ roots }: CallTrace): TraceFrame | undefined {
  return framesOf(roots).findLast(({ outcome }) => outcome !== 'succeeded');
}

export function describeExplanation(explanation: Explanation, palette: Palette): string[] {
  const { hash, block, status, reason, hint, cost, trace } = explanation;
  const { bold, dim, green, red, yellow } = palette;
  const hasFailed = status !== 'succeeded';
  const culprit = hasFailed ? culpritOf(trace) : undefined;
  const where = block === undefined ? '' : ` in block ${block}`;
  const ending = status === 'rejected' || status === 'pooled' ? `was ${status}` : status;
  return [
    bold(`The operation ${(hasFailed ? red : green)(ending)}${where}`),
    '',
    ...labelled('hash', hash, String),
    ...labelled('cost', formatUnits(BigInt(cost)), String),
    ...labelled('reason', reason, yellow),
    ...labelled('cause', culprit && printable(describeItem(culprit)), red),
    ...labelled('hint', hint, dim),
    ...(trace.roots.length > 0 || trace.problem ? ['', ...traceLines(trace, false, palette)] : []),
  ];
}
