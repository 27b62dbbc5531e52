import type * as z from 'zod';
import type { Address } from '../../base/address';
import { InputError } from '../../base/errors';
import { sendCall } from '../../contract/send';
import {
  amount,
  duration,
  flag,
  mapping,
  option,
  parseOptions,
  shortOrLong,
  within,
} from '../../options/options';
import { encodeManage } from '../../protocol/calls';
import { encodeDepositTo } from '../../protocol/entry-point';
import { SELECTORS } from '../../protocol/selectors';
import { calleeOf, minedOutcome } from '../actions/call';
import type { Callee } from '../callee';
import type { DevnetContext } from '../context';
import { mustSucceed, orInvalid, NOTHING_RAN } from '../outcome';
import { depositInfoOf } from '../state';
import { fund } from './funding';

const stakeSize = shortOrLong(amount, mapping({ amount, delay: duration }).partial());

export interface Stake {
  readonly amount?: bigint | undefined;
  readonly delay?: number | undefined;
}

const stake = option<boolean | z.input<typeof stakeSize>, Stake>(
  () => stakeSize.or(flag),
  (input) => {
    if (typeof input === 'boolean') return input ? {} : { amount: 0n };
    const size = parseOptions(stakeSize, input);
    return typeof size === 'bigint' ? { amount: size } : size;
  },
);

/** What any account, paymaster, factory or aggregator may start with. */
export const fundsOptions = mapping({
  balance: amount.describe('Its balance; by default 0'),
  deposit: amount.describe('Its deposit in the EntryPoint; by default 0'),
  stake: stake.describe('An amount, or { amount, delay }; true for what the bundler asks'),
}).partial();

async function pay(
  devnet: DevnetContext,
  what: string,
  callee: Callee & { to: Address },
  { input, value }: { input: Uint8Array; value: bigint },
): Promise<void> {
  const paying = orInvalid(async () => {
    const mined = await sendCall(devnet.chain, devnet.funder, { to: callee.to, input, value });
    if (mined.receipt.error) return minedOutcome(devnet, callee, mined);
    const { trace } = await devnet.tracing.mined(mined.receipt.ref);
    return { ...NOTHING_RAN, status: 'succeeded', trace };
  });
  await mustSucceed(what, paying);
}

/** Raises a contract's stake to an amount and a delay, by default those that the bundler asks for. */
export async function ensureStake(
  devnet: DevnetContext,
  name: string,
  wanted: Stake,
): Promise<void> {
  const { minStake, minUnstakeDelay } = devnet.bundler.config;
  const { amount = minStake || 1n, delay = minUnstakeDelay || 1 } = wanted;
  const { address, artifact } = devnet.names.get('artifact', name);
  const { stake: has, unstakeDelay: waits } = await depositInfoOf(devnet, address);
  if (amount === 0n || (has >= amount && waits >= delay)) return;
  const message = artifact.abi.messages.find(({ selector }) => selector === SELECTORS.manage);
  if (!message) {
    throw new InputError(`${name} cannot be staked: it has no message Managed::manage`, {
      hint: 'Implement that trait, or make the contract call entryPoint.add_stake in a step.',
    });
  }
  const callee = { label: `${name}.manage`, to: address, abi: artifact.abi, message };
  const unstakeDelay = waits > delay ? waits : BigInt(delay);
  const input = encodeManage({ tag: 'AddStake', value: { unstakeDelay } });
  await pay(devnet, `stake ${name}`, callee, { input, value: amount > has ? amount - has : 0n });
}

export async function provideFunds(
  devnet: DevnetContext,
  name: string,
  { balance = 0n, deposit = 0n, stake }: z.output<typeof fundsOptions>,
): Promise<void> {
  const address = devnet.names.address(name);
  await within(['balance'], () => fund(devnet, address, balance));
  if (deposit > 0n) {
    const callee = calleeOf(devnet.names, 'entryPoint.deposit_to');
    await pay(devnet, `deposit for ${name}`, callee, {
      input: encodeDepositTo(address),
      value: deposit,
    });
  }
  if (stake) await within(['stake'], () => ensureStake(devnet, name, stake));
}
