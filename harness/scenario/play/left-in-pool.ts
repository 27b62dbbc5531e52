import { faultOf } from '../../bundler/building/simulate-bundle';
import { receiptsOf } from '../../bundler/receipts';
import { catchRefusal, RefusedError } from '../../bundler/refusal';
import { dryRun } from '../../contract/dry-run';
import { receiptEnding } from '../../devnet/actions/operation-outcome';
import type { DevnetContext } from '../../devnet/context';
import type { SentOperation } from '../../devnet/sent-operation';

/** A dry run is in no block. */
const NOWHERE = {
  extrinsic: { blockHash: '0x', index: 0 },
  transactionHash: '0x',
  blockNumber: 0,
  timestamp: 0,
} as const;

/** Why a pooled operation would fail if it were bundled now, if it would. Nothing is changed. */
export async function whyItWouldFail(
  { bundler, entryPoint, names }: DevnetContext,
  sent: SentOperation,
): Promise<string | undefined> {
  const solo = await catchRefusal(() => bundler.soloRun(sent.op));
  if (solo instanceof RefusedError) return names.inText(solo.message);
  const result = await dryRun(solo.state, solo.request);
  const fault = faultOf(result, [sent.op]);
  if (fault) return names.inText(fault.refusal.message);
  const [receipt] = receiptsOf(result.events(), entryPoint, NOWHERE);
  return receipt && (await receiptEnding(names, solo.state, sent, receipt)).reason;
}
