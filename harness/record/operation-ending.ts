import type { Address } from '../base/address';
import type { OperationStatus, Receipt } from '../bundler/types';
import type { Abi } from '../contract/abi';
import { explainFailure, findFailedCall } from '../protocol/explain-failure';
import type { UserOperation } from '../protocol/operation';
import { describeFailure } from '../protocol/validation';
import { toJson } from '../rpc/protocol';
import { rejection, type Written } from './steps';

/** The ABI by which a replay will read a contract's errors, if it is sure to have one. */
export type AbiAt = (address: Address) => Abi | undefined;

const ANY_ERROR = { reverts: true };

function failureEnding(
  op: UserOperation,
  failed: NonNullable<Receipt['failed']>,
  abiAt: AbiAt,
): Written {
  if (failed.phase === 'postOp') {
    const { reverts } = failed.earlier ? failureEnding(op, failed.earlier, abiAt) : {};
    return { reverts: 'PostOpFailed', ...(typeof reverts === 'string' && { reason: reverts }) };
  }
  const call = findFailedCall(op, failed);
  const { tag } = call.failure;
  if (call.to === undefined || tag === 'MalformedOutput') return ANY_ERROR;
  if (tag === 'Trapped') return { traps: true };
  if (tag !== 'Reverted') return { reverts: tag };
  const { error, ownError } = explainFailure(call, abiAt(call.to));
  // The bundler read the error by the code that ran, which may since have replaced the ABI's.
  const isSure = [ownError, describeFailure(call.failure)].includes(failed.reason);
  if (call.index === undefined || ownError === undefined || !isSure) return ANY_ERROR;
  // In a scenario, a single dollar sign starts a variable.
  return { reverts: JSON.parse(toJson(error).replaceAll('$', '$$$$')) };
}

/** What to expect of an operation that has left the pool; `undefined` while it has not. */
export function operationEnding(status: OperationStatus, abiAt: AbiAt): Written | undefined {
  if (status.status === 'dropped') return rejection(status.reason);
  if (!('receipt' in status)) return undefined;
  const { success, failed } = status.receipt;
  if (success) return {};
  return failed && status.op ? failureEnding(status.op, failed, abiAt) : ANY_ERROR;
}
