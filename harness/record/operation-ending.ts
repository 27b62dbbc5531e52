import type { OperationStatus, Receipt } from '../bundler/types';
import { explainFailure, findFailedCall } from '../protocol/explain-failure';
import type { UserOperation } from '../protocol/operation';
import { SELECTORS } from '../protocol/selectors';
import { describeFailure } from '../protocol/validation';
import { ANY_ERROR, errorReaderAt, reversion, type ReplayedStep } from './reversion';
import { rejection, type Written } from './steps';

async function failureEnding(
  op: UserOperation,
  failed: NonNullable<Receipt['failed']>,
  step: ReplayedStep,
): Promise<Written> {
  if (failed.phase === 'postOp') {
    const earlier = failed.earlier ? await failureEnding(op, failed.earlier, step) : {};
    const reason = earlier.reason ?? earlier.reverts;
    return { reverts: 'PostOpFailed', ...(typeof reason === 'string' && { reason }) };
  }
  const call = findFailedCall(op, failed);
  const { tag } = call.failure;
  if (call.to === undefined || tag === 'MalformedOutput') return ANY_ERROR;
  if (tag === 'Trapped') return { traps: true };
  if (tag !== 'Reverted') return { reverts: tag };
  const reader = await errorReaderAt(step, call.to);
  const { error, ownError } = explainFailure(call, reader?.abi);
  // The bundler read the error by the code that ran, which may since have replaced the ABI's.
  const isSure = [ownError, describeFailure(call.failure)].includes(failed.reason);
  // A scenario knows the errors of every message of the account but this one.
  const isValidation = call.index === undefined && call.selector === SELECTORS.validateUserOp;
  if (!reader || ownError === undefined || !isSure || isValidation) return ANY_ERROR;
  return reversion(error, reader);
}

/** What to expect of an operation that has left the pool; `undefined` while it has not. */
export function roughEnding(status: OperationStatus): Written | undefined {
  if (status.status === 'dropped') return rejection(status.reason);
  if (!('receipt' in status)) return undefined;
  return status.receipt.success ? {} : ANY_ERROR;
}

/** Like `roughEnding`, with the error of an operation that failed. `step` is the one that sends it. */
export async function operationEnding(
  status: OperationStatus,
  step: ReplayedStep,
): Promise<Written | undefined> {
  const failed = 'receipt' in status ? status.receipt.failed : undefined;
  return failed && status.op ? failureEnding(status.op, failed, step) : roughEnding(status);
}
