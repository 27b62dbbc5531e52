import { requiredPrefund } from '../../userop/cost';
import type { UserOperation } from '../../userop/operation';
import type { Parts } from '../parts';
import { stateAfter } from '../pool/pending-state';
import { refusingLateness } from '../refusal';
import { pricesOf, suggestFees } from '../tariff';
import type { GasEstimate } from '../types';
import { checkSize } from '../validation/limits';
import { estimateLimits } from './phases';
import { applyOverrides, type StateOverride } from './overrides';
import { Rehearsal } from './rehearsal';

export interface EstimateOptions {
  /** Gives a phase that fails generous limits, instead of refusing the operation. */
  lenient?: boolean | undefined;
  overrides?: readonly StateOverride[] | undefined;
}

/** Estimates on the latest block, after the pending operations that this one builds on. */
export async function estimateOperation(
  op: UserOperation,
  { lenient = false, overrides = [] }: EstimateOptions,
  { context, mempool: { pool }, follower }: Parts,
): Promise<GasEstimate> {
  if (!lenient) checkSize(op, context.config);
  const view = await follower.sync();
  const sandbox = await stateAfter(view, pool.ancestorsOf(op), context);
  await applyOverrides(sandbox, overrides, context);
  const prices = await pricesOf(view, context);
  const selfPaid = pool.operationsOf(op.sender).filter(({ paymaster }) => !paymaster);
  const task = {
    op,
    lenient,
    prices,
    rehearsal: await Rehearsal.start(sandbox, context.domain.entryPoint),
    maxFeePerGas: op.maxFeePerGas || suggestFees(prices.baseFee).maxFeePerGas,
    reserved: selfPaid.reduce((sum, other) => sum + requiredPrefund(other), 0n),
  };
  return estimateLimits(task, context).catch(refusingLateness);
}
