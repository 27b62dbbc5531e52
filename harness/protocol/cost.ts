import { addWeights, type Weight } from '../base/weight';
import type { Limits, UserOperation } from './operation';
import {
  BUNDLE_WEIGHT,
  NO_SURPLUS,
  PHASE_OVERHEAD_GAS,
  PHASE_OVERHEAD_PROOF_SIZE,
  SETTLEMENT_WEIGHT,
} from './overheads';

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

/** The bytes of the code that an operation runs. Each frame takes that much proof to load it. */
export type CodeSizes = Readonly<Record<'entryPoint' | 'sender' | 'factory' | 'paymaster', bigint>>;

/** The most that chains allow. */
export const MAX_CODE_SIZE = 256n * 1024n;

export function uniformCodeSizes(size: bigint): CodeSizes {
  return { entryPoint: size, sender: size, factory: size, paymaster: size };
}

export const LARGEST_CODE = uniformCodeSizes(MAX_CODE_SIZE);

/** What a bundle needs before any operation is in it. */
export function emptyBundleWeight({ entryPoint }: CodeSizes, surplus = NO_SURPLUS): Weight {
  return addWeights(BUNDLE_WEIGHT, surplus.bundle, { refTime: 0n, proofSize: entryPoint });
}

/** What an operation adds to that, so that every phase gets all that it asks for. */
export function operationWeight(
  op: UserOperation,
  code: CodeSizes,
  hasPostOp = true,
  surplus = NO_SURPLUS,
): Weight {
  const limits = phaseLimits(op);
  const callees = [
    ...(op.factory ? [code.factory] : []),
    code.sender,
    code.sender,
    ...(op.paymaster ? [code.paymaster] : []),
    // An execution and its postOp share one more frame of the EntryPoint.
    ...(op.paymaster && hasPostOp ? [code.paymaster, 0n] : []),
  ];
  return addWeights(
    SETTLEMENT_WEIGHT,
    surplus.phase,
    ...limits,
    ...callees.map(() => surplus.phase),
    {
      refTime: BigInt(limits.length) * PHASE_OVERHEAD_GAS * REF_TIME_PER_GAS,
      proofSize: callees.reduce(
        (sum, callee) => sum + PHASE_OVERHEAD_PROOF_SIZE + code.entryPoint + callee,
        0n,
      ),
    },
  );
}

/** A weight limit that is enough whatever code the operations run. Aggregators come on top. */
export function bundleWeightLimit(ops: readonly UserOperation[], surplus = NO_SURPLUS): Weight {
  const shares = ops.map((op) => operationWeight(op, LARGEST_CODE, true, surplus));
  return addWeights(emptyBundleWeight(LARGEST_CODE, surplus), ...shares);
}

/**
 * The prefund with which an operation is estimated. It is small, so that it fits any budget, but
 * enough to make paymasters charge and refund.
 */
export const STAND_IN_COST = 1_000_000_000n;
