// Why a call failed, in words.

import {
  explainFailure,
  fromHex,
  type Address,
  type Call,
  type FailureJson,
} from '../../harness/client';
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
