// What the send form holds, and the calls that it stands for.

import type { Address } from '../../harness/base/address';
import { InputError } from '../../harness/base/errors';
import type { Message } from '../../harness/contract/abi';
import { encodeInput } from '../../harness/contract/input';
import { within } from '../../harness/options/options';
import type { Call } from '../../harness/protocol/calls';
import { NATIVE, parseAmount, parsePositiveAmount } from './amounts';
import type { Directory } from './directory';
import { transferCall } from './token';

export interface TransferDraft {
  kind: 'transfer';
  to: string;
  amount: string;
  /** Empty for the chain's own currency. */
  token: Address;
}

/** A message, or a constructor, with its arguments. */
export interface Invocation {
  selector: string;
  args: unknown;
  value: string;
}

export interface ContractDraft extends Invocation {
  kind: 'contract';
  contract: Address;
}

export type Draft = TransferDraft | ContractDraft;

export const NO_INVOCATION: Invocation = { selector: '', args: [], value: '' };
export const BLANK_DRAFTS = {
  transfer: { kind: 'transfer', to: '', amount: '', token: '' },
  contract: { kind: 'contract', contract: '', ...NO_INVOCATION },
} satisfies Record<Draft['kind'], Draft>;

export function encodeInvocation(
  candidates: readonly Message[],
  { selector, args, value }: Invocation,
  directory: Directory,
): { message: Message; data: Uint8Array; value: bigint } {
  const message = candidates.find((it) => it.selector === selector);
  if (!message) throw new InputError('Choose one', { path: ['selector'] });
  return {
    message,
    data: within(['args'], () => encodeInput(message, args, directory)),
    value: message.payable && value.trim() ? parseAmount(value, NATIVE, 'value') : 0n,
  };
}

/** A misfit is an `InputError`, whose path names the field. */
export function callOf(draft: Draft, directory: Directory): Call {
  if (draft.kind === 'transfer') {
    const asset = directory.assetAt(draft.token || undefined);
    if (!asset) throw new InputError('Choose an asset', { path: ['token'] });
    const to = directory.parse(draft.to, 'to');
    if (to === directory.setup.entryPoint) {
      const hint = 'To add to the deposit, choose Top up in the wallet.';
      throw new InputError('A transfer to the EntryPoint would be lost', { path: ['to'], hint });
    }
    return transferCall(asset, to, parsePositiveAmount(draft.amount, asset, 'amount'));
  }
  const abi = directory.at(draft.contract)?.abi;
  if (!abi) throw new InputError('Choose a contract', { path: ['contract'] });
  const { data, value } = encodeInvocation(abi.messages, draft, directory);
  return { to: draft.contract, data, value };
}
