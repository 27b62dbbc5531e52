import { addWeights, type Weight } from '../base/weight';
import type { Limits, UserOperation } from './operation';
import { PHASE_OVERHEAD_GAS, PHASE_OVERHEAD_PROOF_SIZE, SETTLEMENT_WEIGHT } from './overheads';

/** Fees are quoted per gas, and one gas is this much `refTime`: a nanosecond. */
export const REF_TIME_PER_GAS = 1_000n;

export function divideUp(dividend: bigint, divisor: bigint): bigint {
  return (dividend + divisor - 1n) / divisor;
}

/** `refTime` in gas, rounded up. */
export function gasOf(refTime: bigint): bigint {
  return divideUp(refTime, REF_TIME_PER_GAS);
}

/** The limits of the phases that the operation has, in their order. */
function phaseLimits(op: UserOperation): Limits[] {
  return [
    ...(op.factory ? [op.factoryGasLimit] : []),
    op.verificationGasLimit,
    ...(op.paymaster ? [op.paymasterVerificationGasLimit] : []),
    op.callGasLimit,
    ...(op.paymaster ? [op.paymasterPostOpGasLimit] : []),
  ];
}

/** The most storage deposit that the operation can make the bundler pay. */
export function maxStorageDeposit(op: UserOperation): bigint {
  return phaseLimits(op).reduce((sum, limits) => sum + limits.storageDeposit, 0n);
}

/** The most that the operation can cost. It is taken from the payer's deposit in validation. */
export function requiredPrefund(op: UserOperation): bigint {
  const gas = phaseLimits(op).reduce(
    (sum, limits) => sum + gasOf(limits.refTime) + PHASE_OVERHEAD_GAS,
    op.preVerificationGas,
  );
  return gas * op.maxFeePerGas + maxStorageDeposit(op);
}

/** The price that the operation pays for one gas. */
export function feePerGas(op: UserOperation, baseFeePerGas: bigint): bigint {
  const offered = baseFeePerGas + op.maxPriorityFeePerGas;
  return offered < op.maxFeePerGas ? offered : op.maxFeePerGas;
}

/** A weight limit under which every phase gets all that it asks for. Aggregators come on top. */
export function bundleWeightLimit(ops: readonly UserOperation[]): Weight {
  const overhead = {
    refTime: PHASE_OVERHEAD_GAS * REF_TIME_PER_GAS,
    proofSize: PHASE_OVERHEAD_PROOF_SIZE,
  };
  const perOp = ops.map((op) =>
    addWeights(SETTLEMENT_WEIGHT, ...phaseLimits(op).flatMap((limits) => [limits, overhead])),
  );
  return addWeights(SETTLEMENT_WEIGHT, ...perOp);
}
