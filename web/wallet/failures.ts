// Why a call failed, in words.

import type { Address } from '../../harness/base/address';
import { fromHex } from '../../harness/base/bytes';
import { DevnetError } from '../../harness/base/errors';
import { type Outcome } from '../../harness/contract/outcome';
import type { FailureJson } from '../../harness/protocol/bundler-json';
import type { Call } from '../../harness/protocol/calls';
import { explainFailure } from '../../harness/protocol/explain-failure';
import type { Value } from '../../harness/scale/types';
import { decodeCall, describeCall, describeValue } from './describe-call';
import type { Directory } from './directory';

const FAILURES: Record<Exclude<FailureJson['kind'], 'Reverted'>, string> = {
  Trapped: 'the contract panicked',
  LimitExceeded: 'it needed more weight or storage than it was given',
  NotAContract: 'there is no contract at that address',
  TransferFailed: 'the account has too little, or the recipient would be below the minimum balance',
  MalformedOutput: 'the answer could not be read',
};

export interface CallFailure extends FailureJson {
  phase?: unknown;
  /** Its place in the batch. */
  call?: number | undefined;
}

function causeOf(
  { kind, data = '0x' }: FailureJson,
  call: Call | undefined,
  sender: Address,
  directory: Directory,
): string {
  if (kind !== 'Reverted') return FAILURES[kind];
  const { abi, message } = (call && decodeCall(call, sender, directory)) ?? {};
  const failure = { tag: kind, value: fromHex(data) };
  const { error } = explainFailure({ selector: message?.selector, failure }, abi);
  return `the contract answered ${error === undefined ? data : describeValue(error, directory)}`;
}

export function describeFailure(
  failure: CallFailure,
  { sender, calls }: { sender: Address; calls: readonly Call[] },
  directory: Directory,
): string {
  if (failure.phase === 'postOp') return 'The paymaster could not collect its fee';
  const call = calls[failure.call ?? -1];
  const subject =
    call && calls.length > 1 ? `“${describeCall(call, sender, directory).text}”` : 'It';
  return `${subject} failed because ${causeOf(failure, call, sender, directory)}`;
}

/** What a dry run returned. Any other outcome is thrown. */
export function mustReturn(outcome: Outcome, directory: Directory): Value {
  if (outcome.status === 'returned') {
    return outcome.value === undefined ? outcome.data : outcome.value;
  }
  const hint = 'Nothing was changed.';
  if (outcome.status === 'trapped') throw new DevnetError('The contract panicked', { hint });
  if (outcome.status === 'failed') {
    throw new DevnetError(`The chain refused: ${outcome.error.name}`, { hint: outcome.error.docs });
  }
  const error = describeValue(outcome.error ?? outcome.data, directory);
  throw new DevnetError(`The contract answered ${error}`, { hint });
}
