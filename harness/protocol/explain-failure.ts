// Why a call of an operation failed. The same bytes are another error in each contract, so first
// find the call that failed, and then explain it with the ABI of the code that it ran.

import type { Address } from '../base/address';
import { toHex, type Hex } from '../base/bytes';
import { isMapping } from '../base/mapping';
import type { Abi } from '../contract/abi';
import { decodeRevert, type Revert } from '../contract/outcome';
import { toJson } from '../rpc/protocol';
import { showValue, type AddressNames } from '../scale/print';
import type { Value } from '../scale/types';
import { decodeCallFailure, decodeCalls } from './calls';
import type { Failure } from './codecs';
import type { UserOperation } from './operation';
import { SELECTORS } from './selectors';
import { describeFailure } from './validation';

export interface FailedCall {
  /** Unknown if the account has its own format for batches. */
  readonly to: Address | undefined;
  readonly selector: Hex | undefined;
  /** Its place in the account's batch, if it is part of one. */
  readonly index?: number;
  readonly failure: Failure;
}

/** The call that made an operation fail: one of its batch, the account's own, or `post_op`. */
export function findFailedCall(
  op: Pick<UserOperation, 'sender' | 'callData' | 'paymaster'>,
  { phase, failure }: { phase: 'execution' | 'postOp'; failure: Failure },
): FailedCall {
  if (phase === 'postOp') return { to: op.paymaster, selector: SELECTORS.postOp, failure };
  const selectorIn = (input?: Uint8Array): Hex | undefined => input && toHex(input.subarray(0, 4));
  const inner = failure.value && decodeCallFailure(failure.value);
  if (!inner) return { to: op.sender, selector: selectorIn(op.callData), failure };
  const call = decodeCalls(op.callData)?.[inner.index];
  return { to: call?.to, selector: selectorIn(call?.data), ...inner };
}

export interface Explanation {
  readonly status: 'reverted' | 'trapped';
  /** The contract's decoded error, or the name of a failure such as `NotAContract`. */
  readonly error?: Value | undefined;
  /** What follows the name of the call, such as `reverted: InsufficientBalance`. */
  readonly text: string;
  /** The error alone, as a bundler reports it. Set only if the contract declares that error. */
  readonly ownError?: string | undefined;
}

/** What a contract reverted with, in words. */
export function describeRevert({ source, error, data }: Revert, names?: AddressNames): string {
  if (source === 'unknown') return data === '0x' ? 'no data' : `undecodable data ${data}`;
  return source === 'language' ? 'ink! could not read the input' : showValue(error, names);
}

/** All that the chain tells of a trap. Only a trace says which it was. */
export const UNKNOWN_TRAP = 'panicked or ran out of weight';

/**
 * How a call trapped, such as `panicked: …`, from a message in which the bundler has said so.
 *
 *     const trap = trapInMessage(receipt.failure?.message);
 */
export function trapInMessage(message = ''): string | undefined {
  return / ((?:panicked|ran out of|trapped).*)/s.exec(message)?.[1];
}

function ownErrorOf({ source, error }: Revert): string | undefined {
  if (source !== 'contract') return undefined;
  // PSP22's errors and the protocol's both have this variant for a sentence.
  const inner = isMapping(error) ? (error.Custom ?? error) : error;
  return typeof inner === 'string' ? inner : toJson(inner);
}

/**
 * Without the callee's `abi`, its error can only be given as bytes.
 *
 *     const { error, text } = explainFailure({ selector, failure }, token.abi);
 */
export function explainFailure(
  { selector, failure }: Pick<FailedCall, 'selector' | 'failure'>,
  abi: Abi | undefined,
  names?: AddressNames,
): Explanation {
  if (failure.tag === 'Trapped') return { status: 'trapped', text: UNKNOWN_TRAP };
  const status = 'reverted';
  if (failure.tag !== 'Reverted') {
    return { status, error: failure.tag, text: `failed: ${describeFailure(failure)}` };
  }
  if (!abi) return { status, text: `reverted: ${describeFailure(failure)}` };
  const message = abi.messages.find((each) => each.selector === selector);
  const revert = decodeRevert(abi, message, failure.value);
  const text = `reverted: ${describeRevert(revert, names)}`;
  return { status, error: revert.error, text, ownError: ownErrorOf(revert) };
}
