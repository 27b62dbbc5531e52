import { unusualDecimals } from '../../base/amount';
import type { Names } from '../../devnet/names';
import type { DevnetEvent, XcmOutcome } from '../../devnet/outcome';
import { toNamedJson } from '../../scale/print';
import { sourceLine } from '../failure';
import type { StepInstance } from '../load/program';
import type { EventResult, Status, StepResult, XcmResult } from '../result';
import { showEnding } from '../show';
import type { StepRun } from '../steps/step';

/** The result of a step that ran nothing on chain. */
export function plainResult({ step, iteration }: StepInstance, status: Status): StepResult {
  return {
    ...sourceLine(step.tree),
    kind: step.type.kind,
    label: step.label,
    ...(iteration.length > 0 && { iteration: [...iteration] }),
    status,
    weight: { refTime: '0', proofSize: '0' },
    events: [],
  };
}

function eventResults(events: readonly DevnetEvent[], names: Names): EventResult[] {
  return events.map(({ source, name, fields }) => ({
    name: `${source}.${name}`,
    fields: toNamedJson(fields, names),
  }));
}

function xcmResult(message: XcmOutcome, names: Names): XcmResult {
  const { from, to, reason } = message;
  return {
    from,
    to,
    instructions: toNamedJson(message.instructions, names),
    outcome: showEnding(message, names),
    ...(reason && { reason }),
    events: eventResults(message.events, names),
  };
}

/** What a step's result says of its run. */
export function detailsOf(
  { outcome, message, operations }: StepRun,
  names: Names,
): Partial<StepResult> {
  const { weight, storageDeposit, fee, returned, events, xcm = [] } = outcome;
  return {
    ...(message && { message }),
    weight: { refTime: String(weight.refTime), proofSize: String(weight.proofSize) },
    storageDeposit: String(storageDeposit),
    fee: String(fee),
    ...unusualDecimals(),
    outcome: showEnding(outcome, names),
    ...(returned !== undefined && { returned: toNamedJson(returned, names) }),
    events: eventResults(events, names),
    ...(xcm.length > 0 && { xcm: xcm.map((one) => xcmResult(one, names)) }),
    ...(operations && { operations }),
  };
}
