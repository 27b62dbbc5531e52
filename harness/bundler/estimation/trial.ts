import type { Sandbox } from '../../chain/chain';
import { readEvents } from '../../chain/events';
import { dryRun } from '../../contract/dry-run';
import type { UserOperation } from '../../protocol/operation';
import { bundleCall } from '../building/bundle-call';
import { faultOf } from '../building/simulate-bundle';
import type { Context } from '../context';
import { simulatedRun } from '../explain-trap';
import { feeScheduleOf } from '../fees';
import { receiptsOf } from '../receipts';
import { RefusedError } from '../refusal';
import { explainEnding } from '../revert-reason';
import type { Inclusion, Receipt } from '../types';
import { acceptSignatures } from './accept-signatures';

/** What an operation would do: its receipt, but for a block. */
export type Trial = Omit<Receipt, keyof Inclusion>;

/**
 * Runs a bundle of this one operation through the EntryPoint. Signatures and the bundler's rules on
 * validation are not judged. Throws `RefusedError`.
 */
export async function runTrial(
  op: UserOperation,
  state: Sandbox,
  context: Context,
): Promise<Trial> {
  const { domain, labels } = context;
  const { entryPoint } = domain;
  const request = {
    ...(await bundleCall(state, [{ op, validation: {} }], context)),
    // The changed code is a little larger, which no limit of the operation has to cover.
    weightLimit: (await feeScheduleOf(state, context)).maxWeight,
  };
  const before = state.copy();
  await acceptSignatures(before, entryPoint);
  const after = before.copy();
  const fault = faultOf(await dryRun(after, request, { keep: true }), [op]);
  if (fault) throw new RefusedError(fault.refusal, { state, request });

  // From storage, since not every runtime gives a dry run's events with its result.
  const events = (await readEvents(after)).slice((await readEvents(before)).length);
  const [trial] = receiptsOf(events, entryPoint, {});
  if (!trial) throw new TypeError('The EntryPoint did not report on the operation');
  const run = simulatedRun({ state: before, request });
  return { ...trial, failed: await explainEnding(op, trial, { state, labels, entryPoint, run }) };
}
