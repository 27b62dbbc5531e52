import { unusualDecimals } from '../../base/amount';
import type { Names } from '../../devnet/names';
import { toNamedJson } from '../../scale/print';
import { sourceLine } from '../failure';
import type { StepInstance } from '../load/program';
import type { Status, StepResult } from '../result';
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

/** What a step's result says of its run. */
export function detailsOf(
  { outcome, message, operations }: StepRun,
  names: Names,
): Partial<StepResult> {
  const { weight, storageDeposit, fee, returned, events } = outcome;
  return {
    ...(message && { message }),
    weight: { refTime: String(weight.refTime), proofSize: String(weight.proofSize) },
    storageDeposit: String(storageDeposit),
    fee: String(fee),
    ...unusualDecimals(),
    outcome: showEnding(outcome, names),
    ...(returned !== undefined && { returned: toNamedJson(returned, names) }),
    events: events.map(({ source, name, fields }) => ({
      name: `${source}.${name}`,
      fields: toNamedJson(fields, names),
    })),
    ...(operations && { operations }),
  };
}
