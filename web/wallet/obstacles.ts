// Why an operation that was tried out cannot be sent, with the figures behind that.

import {
  DevnetError,
  RejectedError,
  type Call,
  type CallFailure,
  type Client,
  type SmartAccount,
} from '../../harness/client';
import { AS_BALANCE, AS_COST, formatAmount } from './amounts';
import type { Directory } from './directory';
import { drawnFrom, drawOf, heldIn } from './draws';
import { describeFailure } from './failures';
import type { Payment } from './payers';

export interface Attempt {
  client: Client;
  directory: Directory;
  account: SmartAccount;
  payment: Payment;
  calls: readonly Call[];
  /** Unknown if it failed before it had an estimate. */
  prefund?: bigint | undefined;
}

function feeFigures({ payment, prefund }: Attempt): string {
  const { asset, most, held = 0n } = payment;
  const has = `account has ${formatAmount(held, asset, AS_BALANCE)}.`;
  if (prefund === undefined) return `The ${has}`;
  return `The fee can be up to ${formatAmount(most(prefund), asset, AS_COST)}, and the ${has}`;
}

export function cannotPay(attempt: Attempt): DevnetError {
  const hint = `${feeFigures(attempt)} Get test funds, or let the sponsor pay.`;
  return new DevnetError('The account cannot pay the fee', { hint });
}

export function leavesNothing(attempt: Attempt): DevnetError {
  const hint = `${feeFigures(attempt)} Choose another way to pay.`;
  return new DevnetError('The fee could take all that there is to send', { hint });
}

/** Whether the EntryPoint or the token paymaster refused it for the account's lack of funds. */
export function isUnpaid(error: unknown, { payment, prefund = 1n }: Attempt): boolean {
  if (!(error instanceof RejectedError) || payment.held === undefined) return false;
  const isShort = payment.held <= payment.most(prefund);
  return error.aaCode === 'AA21' || (error.aaCode === 'AA33' && isShort);
}

/** What there is too little of, if that explains the failure. */
async function shortageOf(failure: CallFailure, attempt: Attempt): Promise<string | undefined> {
  const { client, directory, account, payment, calls, prefund = 0n } = attempt;
  if (failure.phase === 'postOp') {
    return `${feeFigures(attempt)} Choose Max, which leaves enough for the fee, or another way to pay.`;
  }
  const at = failure.call ?? -1;
  const draw = calls[at] && drawOf(calls[at], directory);
  if (!draw) return undefined;
  const { fund, asset } = draw;
  const [held, needed] = [
    await heldIn(fund, account),
    drawnFrom(fund, calls.slice(0, at + 1), directory),
  ];
  const holder = fund === 'deposit' ? 'the deposit' : 'the account';
  const figures = `This takes ${formatAmount(needed, asset)}, and ${holder} has ${formatAmount(held, asset)}.`;
  if (needed > held) return `${figures} Go back and change it.`;
  const aside = payment.setAside(fund, prefund);
  if (needed > held - aside) {
    return `${figures} Up to ${formatAmount(aside, asset, AS_COST)} of that is first set aside for the fee. Go back and choose Max, or let the sponsor pay.`;
  }
  const { existentialDeposit: least } = await client.chain.info();
  return fund !== 'native' || draw.amount >= least
    ? undefined
    : `An address that holds nothing must be sent at least ${formatAmount(least, asset)}.`;
}

export async function wouldFail(failure: CallFailure, attempt: Attempt): Promise<DevnetError> {
  const { account, calls, directory } = attempt;
  const why = describeFailure(failure, { sender: account.address, calls }, directory);
  const shortage = await shortageOf(failure, attempt);
  // The chain does not say why a transfer failed, and the figures do.
  const isPlain = shortage && failure.kind === 'TransferFailed';
  const hint = isPlain ? shortage : `${why}. ${shortage ?? 'Go back and change it.'}`;
  return new DevnetError('This would fail, so it cannot be sent', { hint });
}
