// The three ways to pay for an operation.

import type { Address } from '../../harness/base/address';
import type { ChainState } from '../../harness/chain/chain';
import type { Call } from '../../harness/protocol/calls';
import { messageInput, selectorOf } from '../../harness/protocol/codecs';
import { readDeposit } from '../../harness/protocol/ledger';
import type { BundlerClient } from '../../harness/sdk/client/bundler-client';
import type { Sponsor } from '../../harness/sdk/signer';
import { tokensFor, tokenSponsor } from '../../harness/sdk/sponsors/token-sponsor';
import { AS_BALANCE, AS_COST, formatAmount, NATIVE, type Asset } from './amounts';
import type { Directory } from './directory';
import { queryBalance, readBalance, storageOf } from './reads';
import { tokenMessages } from './token';

export type PayerName = 'sponsor' | 'account' | 'token';

export interface Bill {
  /** The user's, and any that paying takes. */
  calls: readonly Call[];
  /** What it costs the user, and a line on how. */
  cost: string;
  how: string;
  /** Why it will likely not go through. */
  warning?: string | undefined;
}

interface Payment {
  sponsor?: Sponsor;
  /** For estimation: as large and as costly as the calls of the bill. */
  draftCalls: readonly Call[];
  /** `prefund` is the most that the EntryPoint can charge. */
  bill(prefund: bigint): Bill;
}

interface PaymentContext {
  state: ChainState;
  bundler: BundlerClient;
  directory: Directory;
  sender: Address;
  calls: readonly Call[];
}

const MAX_ALLOWANCE = 2n ** 128n - 1n;

const upTo = (amount: bigint, asset: Asset): string =>
  `up to ${formatAmount(amount, asset, AS_COST)}`;

function shortfall(needed: bigint, held: bigint, asset: Asset): string | undefined {
  if (held >= needed) return undefined;
  return `This needs ${upTo(needed, asset)}, and the account has ${formatAmount(held, asset, AS_BALANCE)}.`;
}

async function bySponsor({ bundler, directory, calls }: PaymentContext): Promise<Payment> {
  return {
    sponsor: bundler.sponsor(directory.setup.sponsor),
    draftCalls: calls,
    bill: (prefund) => ({ calls, cost: 'Free', how: `The sponsor pays ${upTo(prefund, NATIVE)}.` }),
  };
}

async function byAccount({ state, directory, sender, calls }: PaymentContext): Promise<Payment> {
  const balance = await readBalance(state, NATIVE, sender);
  const deposit = await readDeposit(storageOf(state, directory.setup.entryPoint), sender);
  const sent = calls.reduce((sum, { value = 0n }) => sum + value, 0n);
  return {
    draftCalls: calls,
    bill: (prefund) => ({
      calls,
      cost: upTo(prefund, NATIVE),
      how: 'From the deposit first, and then the balance. What is not used stays in the deposit.',
      warning: shortfall(sent + (prefund > deposit ? prefund - deposit : 0n), balance, NATIVE),
    }),
  };
}

/** It pays in arrears, so that the operation can hold the approval, and no more than its own fee. */
async function byToken({ state, directory, sender, calls }: PaymentContext): Promise<Payment> {
  const { tokenPaymaster: address, token } = directory.setup;
  const asset = { ...token, token: token.address };
  const price = await queryBalance(state, address, messageInput(selectorOf('price')));
  const balance = await readBalance(state, asset, sender);
  const approving = (amount: bigint): Call[] => [
    ...calls,
    { to: token.address, data: tokenMessages.approve(address, amount) },
  ];
  return {
    sponsor: tokenSponsor({ address, maxPrice: price, inArrears: true }),
    draftCalls: approving(MAX_ALLOWANCE),
    bill(prefund) {
      const step = 10n ** BigInt(asset.decimals - AS_COST.digits);
      const tokens = ((tokensFor(prefund, price) + step - 1n) / step) * step;
      return {
        calls: approving(tokens),
        cost: upTo(tokens, asset),
        how: `At ${formatAmount(price, asset)} for 1 UNIT. Only what is used is taken.`,
        warning: shortfall(tokens, balance, asset),
      };
    },
  };
}

export const PAYERS: Record<PayerName, (context: PaymentContext) => Promise<Payment>> = {
  sponsor: bySponsor,
  account: byAccount,
  token: byToken,
};
