// Why a call failed, in words.

import {
  explainFailure,
  fromHex,
  printable,
  trapInMessage,
  type Address,
  type Call,
  type FailureJson,
} from '../../harness/client';
import { describeAccountError } from './account-errors';
import { inChainPrefix } from './address-prefix';
import { formatAmount } from './amounts';
import { decodeCall, describeCall } from './describe-call';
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
  /** The bundler's own words. */
  message?: string | undefined;
}

/** The bundler says whether a trap was a panic, and gives its text and line. */
function trapOf({ message }: CallFailure): string {
  const how = trapInMessage(message);
  return how ? `the contract ${printable(how)}` : FAILURES.Trapped;
}

function causeOf(
  failed: CallFailure,
  call: Call | undefined,
  sender: Address,
  directory: Directory,
): string {
  const { kind, data = '0x' } = failed;
  if (kind === 'Trapped') return trapOf(failed);
  if (kind === 'TransferFailed' && call?.value) {
    const amount = formatAmount(call.value, directory.native);
    return `the account has too little to send ${amount}, or the recipient would be below the minimum balance`;
  }
  if (kind !== 'Reverted') return FAILURES[kind];
  const { abi, message } = (call && decodeCall(call, sender, directory)) ?? {};
  const failure = { tag: kind, value: fromHex(data) };
  const names = {
    nameOf: (address: string) => directory.at(address)?.name ?? inChainPrefix(address),
  };
  const { error, text } = explainFailure({ selector: message?.selector, failure }, abi, names);
  const own = abi === directory.accountAbi && describeAccountError(error, message?.name);
  if (own) return own;
  return `the contract answered ${error === undefined ? data : printable(text.replace(/^reverted: /, ''))}`;
}

export function describeFailure(
  failure: CallFailure,
  { sender, calls }: { sender: Address; calls: readonly Call[] },
  directory: Directory,
): string {
  if (failure.phase === 'postOp') {
    const why = failure.kind === 'Trapped' ? ` because ${trapOf(failure)}` : '';
    return `The paymaster could not collect its fee${why}`;
  }
  const call = calls[failure.call ?? -1];
  const subject =
    call && calls.length > 1 ? `“${describeCall(call, sender, directory).text}”` : 'It';
  return `${subject} failed because ${causeOf(failure, call, sender, directory)}`;
}
