// The three ways to pay for an operation.

import type { Call, Client, SmartAccount, Sponsor } from '../../harness/client';
import { AS_BALANCE, AS_COST, formatAmount, type Asset } from './amounts';
import type { Directory } from './directory';

export type PayerName = 'sponsor' | 'account' | 'token';

export interface Bill {
  /** What it costs the user, and a line on how. */
  cost: string;
  how: string;
  /** Why it will likely not go through. */
  warning?: string | undefined;
}

interface Payment {
  sponsor?: Sponsor;
  /** `prefund` is the most that the EntryPoint can charge. */
  bill: (prefund: bigint) => Bill;
}

interface PaymentContext {
  client: Client;
  directory: Directory;
  account: SmartAccount;
  calls: readonly Call[];
}

const upTo = (amount: bigint, asset: Asset): string =>
  `up to ${formatAmount(amount, asset, AS_COST)}`;

function shortfall(needed: bigint, held: bigint, asset: Asset): string | undefined {
  if (held >= needed) return undefined;
  return `This needs ${upTo(needed, asset)}, and the account has ${formatAmount(held, asset, AS_BALANCE)}.`;
}

async function bySponsor({ client, directory }: PaymentContext): Promise<Payment> {
  return {
    sponsor: await client.sponsor(directory.setup.sponsor),
    bill: (prefund) => ({
      cost: 'Free',
      how: `The sponsor pays ${upTo(prefund, directory.native)}.`,
    }),
  };
}

async function byAccount({ directory, account, calls }: PaymentContext): Promise<Payment> {
  const [balance, deposit] = await Promise.all([account.balance(), account.deposit()]);
  const sent = calls.reduce((sum, { value = 0n }) => sum + value, 0n);
  return {
    bill: (prefund) => ({
      cost: upTo(prefund, directory.native),
      how: 'From the deposit first, and then the balance. What is not used stays in the deposit.',
      warning: shortfall(
        sent + (prefund > deposit ? prefund - deposit : 0n),
        balance,
        directory.native,
      ),
    }),
  };
}

async function byToken({ client, directory, account }: PaymentContext): Promise<Payment> {
  const { tokenPaymaster, token } = directory.setup;
  const asset = { ...token, token: token.address };
  const payment = await client.payInTokens(tokenPaymaster);
  const balance = await account.balance(token.address);
  return {
    sponsor: payment,
    bill: (prefund) => ({
      cost: upTo(payment.maxTokens(prefund), asset),
      how: `At ${formatAmount(payment.price, asset)} for 1 UNIT. Only what is used is taken.`,
      warning: shortfall(payment.maxTokens(prefund), balance, asset),
    }),
  };
}

export const PAYERS: Record<PayerName, (context: PaymentContext) => Promise<Payment>> = {
  sponsor: bySponsor,
  account: byAccount,
  token: byToken,
};
