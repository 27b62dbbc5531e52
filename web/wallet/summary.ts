import { fromHex, printable, type Address, type Hex, type StatusJson } from '../../harness/client';
import { AS_COST, formatAmount, NATIVE } from './amounts';
import { callsOf, describeCall, type CallWords } from './describe-call';
import type { Directory } from './directory';
import { describeFailure } from './failures';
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
  /** What was charged, and to whom. */
  fee: string | undefined;
  block: { number: number; timestamp: number } | undefined;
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

export function summarise(current: StatusJson, directory: Directory): Summary {
  const op = 'userOperation' in current ? current.userOperation : undefined;
  const receipt = 'receipt' in current ? current.receipt : undefined;
  const sender = op?.sender ?? receipt?.sender;
  const callData = fromHex(op?.callData ?? '0x');
  const actions = sender ? actionsOf(callData, sender, directory) : [];
  const all = op?.factory ? [DEPLOYMENT, ...actions] : actions;
  const more = actions.length > 1 ? ` and ${count(actions.length - 1, 'more action')}` : '';

  const batch = { sender: sender ?? '', calls: callsOf(callData) ?? [] };
  const failure = receipt?.failure && describeFailure(receipt.failure, batch, directory);
  const payer = receipt?.paymaster ? `, paid by ${directory.nameOf(receipt.paymaster)}` : '';
  return {
    hash: current.userOpHash,
    status: current.status,
    sender,
    title: `${(actions[0] ?? all[0])?.text ?? (op ? 'Do nothing' : 'An operation')}${more}`,
    actions: all,
    reason: 'reason' in current ? printable(current.reason.message) : failure,
    fee: receipt && `${formatAmount(BigInt(receipt.actualGasCost), NATIVE, AS_COST)}${payer}`,
    block: receipt && {
      number: Number(receipt.receipt.blockNumber),
      timestamp: Number(receipt.receipt.timestamp),
    },
  };
}
