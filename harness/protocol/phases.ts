import { Vector, u8 } from 'scale-ts';
import type { Address } from '../base/address';
import { toHex, type Hex } from '../base/bytes';
import { address, bytes, decodeOutput, decodeWith, hash, messageInput, u128, u32 } from './codecs';
import { failure, type Failure } from './codecs';
import { encodeUserOp, userOpCodec, type UserOperation } from './operation';
import { SELECTORS } from './selectors';
import {
  paymasterValidationCodec,
  validationDataCodec,
  type PaymasterValidation,
  type ValidationData,
} from './validation';

// The calls that the EntryPoint makes, byte for byte, and what comes back.

export const PHASES = [
  'deployment',
  'validation',
  'paymaster',
  'execution',
  'postOp',
  'aggregation',
] as const;
export type Phase = (typeof PHASES)[number];

/**
 * The EntryPoint wraps each call in a frame of its own, whose input says what the call is for.
 * For `aggregation`, the index is that of the group's first operation.
 */
export function phaseOfInnerCall(input: Uint8Array): { index: number; phase: Phase } | undefined {
  const phase = PHASES[input[8] ?? -1];
  if (!phase || toHex(input.subarray(0, 4)) !== SELECTORS.innerCall) return undefined;
  return { index: decodeWith(u32, input.subarray(4, 8)), phase };
}

/** ink!'s `Ok`, and in it `Err(InnerError::Failed)`. */
const INNER_FAILURE = '0x0001ff';

/** What the EntryPoint makes of such a frame that has failed with this output. */
export function failureOfInnerCall(output: Uint8Array): Failure {
  return toHex(output.subarray(0, 3)) === INNER_FAILURE
    ? decodeWith(failure, output.subarray(3))
    : { tag: 'LimitExceeded', value: undefined };
}

export function encodeCreateAccount(factoryData: Uint8Array): Uint8Array {
  return messageInput(SELECTORS.createAccount, bytes.enc(factoryData));
}

export function decodeCreateAccount(output: Uint8Array): Address | undefined {
  return decodeOutput('Ok', address, output);
}

export function encodeValidateUserOp(op: UserOperation, opHash: Hex, missing: bigint): Uint8Array {
  const args = [encodeUserOp(op), hash.enc(opHash), u128.enc(missing)];
  return messageInput(SELECTORS.validateUserOp, ...args);
}

export function decodeValidateUserOp(output: Uint8Array): ValidationData | undefined {
  return decodeOutput('Ok', validationDataCodec, output);
}

export function encodeValidatePaymaster(op: UserOperation, opHash: Hex, max: bigint): Uint8Array {
  const args = [encodeUserOp(op), hash.enc(opHash), u128.enc(max)];
  return messageInput(SELECTORS.validatePaymasterUserOp, ...args);
}

export function decodeValidatePaymaster(output: Uint8Array): PaymasterValidation | undefined {
  return decodeOutput('Ok', paymasterValidationCodec, output);
}

/** The input of the call to the sender. When it is empty, no call is made. */
export function encodeExecution(op: UserOperation, opHash: Hex): Uint8Array {
  if (toHex(op.callData.subarray(0, 4)) !== SELECTORS.executeUserOp) return op.callData;
  return messageInput(SELECTORS.executeUserOp, encodeUserOp(op), hash.enc(opHash));
}

export interface PostOpArguments {
  succeeded: boolean;
  context: Uint8Array;
  actualCost: bigint;
  feePerGas: bigint;
}

export function encodePostOp(args: PostOpArguments): Uint8Array {
  return messageInput(
    SELECTORS.postOp,
    u8.enc(args.succeeded ? 0 : 1),
    bytes.enc(args.context),
    u128.enc(args.actualCost),
    u128.enc(args.feePerGas),
  );
}

export function encodeValidateUserOpSignature(op: UserOperation, opHash: Hex): Uint8Array {
  return messageInput(SELECTORS.validateUserOpSignature, encodeUserOp(op), hash.enc(opHash));
}

export function encodeAggregateSignatures(ops: readonly UserOperation[]): Uint8Array {
  return messageInput(SELECTORS.aggregateSignatures, Vector(userOpCodec).enc([...ops]));
}

/** The output of `validate_user_op_signature` or `aggregate_signatures`. */
export function decodeSignature(output: Uint8Array): Uint8Array | undefined {
  return decodeOutput('Ok', bytes, output);
}
