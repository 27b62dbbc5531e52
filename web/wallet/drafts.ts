// What the send form holds, and the calls that it stands for.

import {
  decodeInput,
  encodeInput,
  InputError,
  transfer,
  within,
  type Address,
  type Call,
  type Message,
  type Value,
} from '../../harness/client';
import { parseAmount, parsePositiveAmount, type Asset } from './amounts';
import type { Directory } from './directory';
import { drawnFrom } from './draws';
import { typedValue } from './typed-value';

export interface TransferDraft {
  kind: 'transfer';
  to: string;
  amount: string;
  /** Whether Max filled in the amount. */
  isMax?: boolean;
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
): { message: Message; data: Uint8Array; args: Value[]; value: bigint } {
  const message = candidates.find((it) => it.selector === selector);
  if (!message) throw new InputError('Choose one', { path: ['selector'] });
  const data = within(['args'], () =>
    encodeInput(message, typedValue(message.args, args), directory),
  );
  return {
    message,
    data,
    // Read back, so that they have addresses in place of names.
    args: Object.values(decodeInput([message], data)?.args ?? []) as Value[],
    value: message.payable && value.trim() ? parseAmount(value, directory.native, 'value') : 0n,
  };
}

/** What other drafts send of an asset, as far as they can be read yet. */
export function sentBy(drafts: readonly Draft[], { token }: Asset, directory: Directory): bigint {
  const calls = drafts.flatMap((draft) => {
    try {
      return callOf(draft, directory);
    } catch {
      return [];
    }
  });
  return drawnFrom(token ?? 'native', calls, directory);
}

/** A misfit is an `InputError`, whose path names the field. */
export function callOf(draft: Draft, directory: Directory): Call {
  if (draft.kind === 'transfer') {
    const asset = directory.assetAt(draft.token || undefined);
    if (!asset) throw new InputError('Choose an asset', { path: ['token'] });
    const to = directory.parse(draft.to, 'to');
    return transfer(to, parsePositiveAmount(draft.amount, asset, 'amount'), asset.token);
  }
  const abi = directory.at(draft.contract)?.abi;
  if (!abi) throw new InputError('Choose a contract', { path: ['contract'] });
  const { data, value } = encodeInvocation(abi.messages, draft, directory);
  return { to: draft.contract, data, value };
}
