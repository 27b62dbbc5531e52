import { requiredPrefund } from '../../protocol/cost';
import type { Limits, UserOperation } from '../../protocol/operation';
import { pricesOf, suggestFees } from '../fees';
import type { Components } from '../components';
import { stateAfter } from '../pool/pending-state';
import { refuseOnDeadline } from '../refusal';
import { rethrowDecoded } from '../revert-reason';
import type { GasEstimate } from '../types';
import { checkSize } from '../validation/limits';
import { PhaseMeter } from './measure';
import { applyOverrides, type StateOverride } from './overrides';
import { Estimation, type EstimateTask } from './phases';
import { runTrial, type Trial } from './trial';

export interface EstimateOptions {
  /** Gives a phase that fails generous limits, instead of refusing the operation. */
  lenient?: boolean | undefined;
  overrides?: readonly StateOverride[] | undefined;
}

/** On the latest block, after the pending operations that this one builds on. */
async function taskOf(
  op: UserOperation,
  { lenient = false, overrides = [] }: EstimateOptions,
  { context, mempool: { pool }, follower }: Components,
): Promise<EstimateTask> {
  if (!lenient) checkSize(op, context.config);
  const view = await follower.sync();
  const sandbox = await stateAfter(view, pool.ancestorsOf(op), context);
  await applyOverrides(sandbox, overrides, context);
  const prices = await pricesOf(view, context);
  const selfPaid = pool.operationsOf(op.sender).filter(({ paymaster }) => !paymaster);
  return {
    op,
    lenient,
    prices,
    meter: await PhaseMeter.start(sandbox, context.domain.entryPoint),
    maxFeePerGas: op.maxFeePerGas || suggestFees(prices.baseFee).maxFeePerGas,
    reserved: selfPaid.reduce((sum, other) => sum + requiredPrefund(other), 0n),
  };
}

export async function estimateOperation(
  op: UserOperation,
  options: EstimateOptions,
  components: Components,
): Promise<GasEstimate> {
  return new Estimation(await taskOf(op, options, components), components.context)
    .run()
    .catch(refuseOnDeadline)
    .catch((error: unknown) => rethrowDecoded(error, components.context.labels));
}

export async function tryOperation(
  op: UserOperation,
  { context, mempool, follower }: Components,
): Promise<Trial> {
  checkSize(op, context.config);
  const state = await stateAfter(await follower.sync(), mempool.pool.ancestorsOf(op), context);
  return runTrial(op, state, context)
    .catch(refuseOnDeadline)
    .catch((error: unknown) => rethrowDecoded(error, context.labels));
}

/** It is lenient, because an account refuses an operation that has no signature yet. */
export async function estimatePostOp(op: UserOperation, components: Components): Promise<Limits> {
  checkSize(op, components.context.config);
  const task = await taskOf(op, { lenient: true }, components);
  return new Estimation(task, components.context).postOpLimits().catch(refuseOnDeadline);
}
