// The three ways to pay for an operation.

import type { Client, SmartAccount, Sponsor } from '../../harness/client';
import { formatAmount, type Asset } from './amounts';
import type { Directory } from './directory';
import type { Fund } from './draws';

export type PayerName = 'sponsor' | 'account' | 'token';

/** `prefund` is the most that the EntryPoint can charge, which it sets aside before any call. */
export interface Payment {
  sponsor?: Sponsor;
  /** What the fee is paid in. */
  asset: Asset;
  /** A sentence on how. */
  how: string;
  /** What the account pays from, and all that it has to pay with, unless someone else pays. */
  fund?: Fund;
  held?: bigint;
  /** The most that it can cost, in `asset`. */
  most: (prefund: bigint) => bigint;
  /** How much of a fund the operation's calls must leave. */
  setAside: (fund: Fund, prefund: bigint) => bigint;
}

interface PaymentContext {
  client: Client;
  directory: Directory;
  account: SmartAccount;
}

async function bySponsor({ client, directory }: PaymentContext): Promise<Payment> {
  return {
    sponsor: await client.sponsor(directory.setup.sponsor),
    asset: directory.native,
    how: '',
    most: (prefund) => prefund,
    setAside: () => 0n,
  };
}

async function byAccount({ directory, account }: PaymentContext): Promise<Payment> {
  const [balance, deposit] = await Promise.all([account.balance(), account.deposit()]);
  return {
    asset: directory.native,
    how: 'From the deposit first, and then the balance. What is not used stays in the deposit.',
    fund: 'native',
    held: balance + deposit,
    most: (prefund) => prefund,
    setAside(fund, prefund) {
      const fromDeposit = prefund < deposit ? prefund : deposit;
      if (fund === 'deposit') return fromDeposit;
      return fund === 'native' ? prefund - fromDeposit : 0n;
    },
  };
}

async function byToken({ client, directory, account }: PaymentContext): Promise<Payment> {
  const { native, setup } = directory;
  const { tokenPaymaster, token } = setup;
  const sponsor = await client.payInTokens(tokenPaymaster);
  const price = formatAmount(sponsor.maxTokens(10n ** BigInt(native.decimals)), token);
  return {
    sponsor,
    asset: token,
    how: `At ${price} for 1 ${native.symbol}. Only what is used is taken.`,
    fund: token.address,
    held: await account.balance(token.address),
    most: (prefund) => sponsor.maxTokens(prefund),
    setAside: (fund, prefund) => (fund === token.address ? sponsor.maxTokens(prefund) : 0n),
  };
}

export const PAYERS: Record<PayerName, (context: PaymentContext) => Promise<Payment>> = {
  sponsor: bySponsor,
  account: byAccount,
  token: byToken,
};
