import {
  fromHex,
  paymentsOf,
  printable,
  type Address,
  type Hex,
  type StatusJson,
} from '../../harness/client';
import { inChainPrefix } from './address-prefix';
import { callsOf, describeCall, type CallWords } from './describe-call';
import type { Directory } from './directory';
import { describeFailure } from './failures';
import { describeFee, describeTransfer } from './payments';
import { count } from './words';

/** An operation and its fate, in words. */
export interface Summary {
  hash: Hex;
  status: StatusJson['status'];
  sender: Address | undefined;
  title: string;
  actions: CallWords[];
  /** Why it failed or was dropped. */
  reason: string | undefined;
  /** What the account was charged; or that it was not, and who was. */
  fee: string | undefined;
  /** What its calls moved. */
  moves: string[];
  block: { number: number; timestamp: number; bundle: Hex } | undefined;
}

export const DEPLOYMENT: CallWords = {
  text: 'Deploy this account',
  detail: 'Its first operation does this, once.',
};

/** What an operation's `callData` does. */
export function actionsOf(
  callData: Uint8Array,
  sender: Address,
  directory: Directory,
): CallWords[] {
  const calls = callsOf(callData) ?? [{ to: sender, data: callData }];
  return calls.map((call) => describeCall(call, sender, directory));
}

/** The first action, and how many follow it. */
export function headlineOf([first, ...others]: readonly CallWords[]): string | undefined {
  const more = others.length > 0 ? ` and ${count(others.length, 'more action')}` : '';
  return first && first.text + more;
}

export function summarise(current: StatusJson, directory: Directory): Summary {
  const op = 'userOperation' in current ? current.userOperation : undefined;
  const receipt = 'receipt' in current ? current.receipt : undefined;
  const sender = op?.sender ?? receipt?.sender;
  const callData = fromHex(op?.callData ?? '0x');
  const actions = sender ? actionsOf(callData, sender, directory) : [];
  const all = op?.factory ? [DEPLOYMENT, ...actions] : actions;

  const batch = { sender: sender ?? '', calls: callsOf(callData) ?? [] };
  const failed = (receipt?.earlier ?? receipt)?.failure;
  const failure = failed && describeFailure(failed, batch, directory);
  const { charges, transfers = [] } = receipt ? paymentsOf(receipt) : {};
  return {
    hash: current.userOpHash,
    status: current.status,
    sender,
    title: headlineOf(actions) ?? headlineOf(all) ?? (op ? 'Do nothing' : 'An operation'),
    actions: all,
    reason: 'reason' in current ? inChainPrefix(printable(current.reason.message)) : failure,
    fee: charges && describeFee(charges, batch.sender, directory),
    moves: transfers.map((transfer) => describeTransfer(transfer, batch.sender, directory)),
    block: receipt && {
      number: Number(receipt.receipt.blockNumber),
      timestamp: Number(receipt.receipt.timestamp),
      bundle: receipt.receipt.transactionHash,
    },
  };
}
