import { toHex, type Hex } from '../base/bytes';
import type { Limits, UserOperation } from './operation';
import type { LimitsJson, UserOperationJson } from './operation-schema';

export type { LimitsJson, UserOperationJson };

export function toQuantity(value: bigint | number): Hex {
  return `0x${value.toString(16)}`;
}

export function limitsToJson(limits: Limits): LimitsJson {
  return {
    refTime: toQuantity(limits.refTime),
    proofSize: toQuantity(limits.proofSize),
    storageDeposit: toQuantity(limits.storageDeposit),
  };
}

/** For a bundler's answer. Limits from anyone else go through `limitsSchema`. */
export function limitsFromJson({ refTime, proofSize, storageDeposit }: LimitsJson): Limits {
  return {
    refTime: BigInt(refTime),
    proofSize: BigInt(proofSize),
    storageDeposit: BigInt(storageDeposit),
  };
}

/**
 * An operation as `eth_sendUserOperation` takes it.
 *
 * @example
 * const body = JSON.stringify(userOpToJson(op));
 *
 *     const text = JSON.stringify(userOpToJson(op));
 */
export function userOpToJson(op: UserOperation): UserOperationJson {
  return {
    sender: op.sender,
    nonce: toQuantity(op.nonce),
    ...(op.factory && {
      factory: op.factory,
      factoryData: toHex(op.factoryData),
      factoryGasLimit: limitsToJson(op.factoryGasLimit),
    }),
    callData: toHex(op.callData),
    verificationGasLimit: limitsToJson(op.verificationGasLimit),
    callGasLimit: limitsToJson(op.callGasLimit),
    preVerificationGas: toQuantity(op.preVerificationGas),
    maxFeePerGas: toQuantity(op.maxFeePerGas),
    maxPriorityFeePerGas: toQuantity(op.maxPriorityFeePerGas),
    ...(op.paymaster && {
      paymaster: op.paymaster,
      paymasterData: toHex(op.paymasterData),
      paymasterVerificationGasLimit: limitsToJson(op.paymasterVerificationGasLimit),
      paymasterPostOpGasLimit: limitsToJson(op.paymasterPostOpGasLimit),
    }),
    signature: toHex(op.signature),
  };
}
