// What a call takes out of an account. It is read from the call's bytes, so it needs no ABI.

import {
  selectorOf,
  toAddress,
  toHex,
  fromHex,
  type Address,
  type Call,
  type SmartAccount,
} from '../../harness/client';
import type { Asset } from './amounts';
import type { Directory } from './directory';

/** The account's balance, its deposit at the EntryPoint, or the address of a token. */
export type Fund = 'native' | 'deposit' | (Address & {});

export interface Draw {
  fund: Fund;
  asset: Asset;
  amount: bigint;
  /** The same call with another amount. */
  withAmount: (amount: bigint) => Call;
}

const SELECTOR_SIZE = 4;
const ADDRESS_SIZE = 32;
const AMOUNT_SIZE = 16;
const AMOUNT_AT = SELECTOR_SIZE + ADDRESS_SIZE;

export function sendsMessage({ data }: Call, name: string): boolean {
  return data !== undefined && toHex(data.subarray(0, SELECTOR_SIZE)) === selectorOf(name);
}

/** The argument at this place, of a message whose first arguments are addresses. */
export function addressArgument({ data }: Call, at: number): Address | undefined {
  const bytes = data?.subarray(SELECTOR_SIZE + at * ADDRESS_SIZE).subarray(0, ADDRESS_SIZE);
  return bytes?.length === ADDRESS_SIZE ? toAddress(bytes) : undefined;
}

/** Of a message that takes an address and then an amount. */
export function amountArgument({ data }: Call): bigint | undefined {
  const bytes = data?.slice(AMOUNT_AT, AMOUNT_AT + AMOUNT_SIZE);
  return bytes?.length === AMOUNT_SIZE ? BigInt(toHex(bytes.reverse())) : undefined;
}

function drawByMessage(call: Call, fund: Fund, asset: Asset): Draw | undefined {
  const amount = amountArgument(call);
  if (amount === undefined) return undefined;
  function withAmount(next: bigint): Call {
    const changed = Uint8Array.from(call.data ?? []);
    const digits = next.toString(16).padStart(2 * AMOUNT_SIZE, '0');
    changed.set(fromHex(`0x${digits}`).reverse(), AMOUNT_AT);
    return { ...call, data: changed };
  }
  return { fund, asset, amount, withAmount };
}

export function drawOf(call: Call, directory: Directory): Draw | undefined {
  const { to, value: amount = 0n } = call;
  const { native, setup } = directory;
  if (amount > 0n) {
    return { fund: 'native', asset: native, amount, withAmount: (value) => ({ ...call, value }) };
  }
  if (to === setup.entryPoint && sendsMessage(call, 'StakeManager::withdraw_to')) {
    return drawByMessage(call, 'deposit', native);
  }
  const token = sendsMessage(call, 'PSP22::transfer') && directory.assetAt(to);
  return token ? drawByMessage(call, to, token) : undefined;
}

/** What these calls together take out of one fund. */
export function drawnFrom(fund: Fund, calls: readonly Call[], directory: Directory): bigint {
  return calls
    .map((call) => drawOf(call, directory))
    .reduce((sum, draw) => (draw?.fund === fund ? sum + draw.amount : sum), 0n);
}

export function heldIn(fund: Fund, account: SmartAccount): Promise<bigint> {
  return fund === 'deposit' ? account.deposit() : account.balance(fund);
}
