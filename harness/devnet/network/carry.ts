// Delivers the XCM that an action sends. On a single chain there is nothing to do.

import { asVariant } from '../../scale/value';
import type { CallTrace, TraceXcm } from '../../trace/call-trace';
import type { DevnetContext } from '../context';
import type { Outcome, XcmOutcome } from '../outcome';

/** Does some work, and gives the messages that it set off, once all of them have arrived. */
export async function withDeliveries<Result>(
  { network }: DevnetContext,
  work: () => Promise<Result>,
): Promise<{ result: Result; xcm?: XcmOutcome[] }> {
  if (!network) return { result: await work() };
  const xcm: XcmOutcome[] = [];
  const stop = network.onDelivery((outcome) => xcm.push(outcome));
  try {
    const result = await work();
    await network.deliver();
    return { result, xcm };
  } finally {
    stop();
  }
}

async function traceOfXcm(outcome: XcmOutcome): Promise<TraceXcm> {
  const { from, to, status, reason = status } = outcome;
  const instructions = outcome.instructions.map((instruction) => asVariant(instruction).name);
  const failure = status === 'succeeded' ? {} : { failure: reason };
  return { ...(await outcome.trace()), from, to, instructions, ...failure };
}

/** An outcome with the messages that it sent, which its trace then follows. */
export function withXcm<Result extends Outcome>(outcome: Result, xcm?: XcmOutcome[]): Result {
  if (!xcm) return outcome;
  async function trace(): Promise<CallTrace> {
    const own = await outcome.trace();
    const traces: TraceXcm[] = [];
    for (const message of xcm ?? []) traces.push(await traceOfXcm(message));
    return traces.length > 0 ? { ...own, xcm: traces } : own;
  }
  return { ...outcome, xcm, trace };
}
