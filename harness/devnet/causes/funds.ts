import type { Address } from '../../base/address';
import { formatUnits } from '../../base/amount';
import { balanceOf, existentialDeposit } from '../../chain/accounts';
import type { ChainState } from '../../chain/chain';
import type { Names } from '../names';
import type { Cause } from './cause';

export interface Transfer {
  readonly from: Address;
  /** Unknown for a contract that is being deployed. */
  readonly to?: Address | undefined;
  readonly value: bigint;
  /** What left the sender's balance between `state` and the transfer. */
  readonly spent?: readonly { readonly on: string; readonly amount: bigint }[];
}

/** Why a transfer failed, as far as the balances in `state` show it. */
export async function transferCause(
  names: Names,
  state: ChainState,
  { from, to, value, spent = [] }: Transfer,
): Promise<Cause | undefined> {
  const minimum = existentialDeposit(state.metadata);
  const [sender, least] = [names.nameOf(from), formatUnits(minimum)];
  if (to !== undefined && value < minimum && (await balanceOf(state, to)) === 0n) {
    return {
      fact: `${names.nameOf(to)} has no balance, so it must receive at least the existential deposit of ${least}, not ${formatUnits(value)}`,
      hint: `Send ${least} or more, or fund ${names.nameOf(to)} first.`,
    };
  }
  const balance = await balanceOf(state, from);
  const paid = spent.filter(({ amount }) => amount > 0n);
  const spare = paid.reduce((left, { amount }) => left - amount, balance - minimum);
  if (value <= spare) return undefined;
  const first = paid.map(({ on, amount }) => `${on} of ${formatUnits(amount)}`).join(' and ');
  return {
    fact: `${sender} had ${formatUnits(balance)}${first && `, out of which ${first} came first`}, and must keep the existential deposit of ${least}`,
    hint:
      spare > 0n
        ? `It could send ${formatUnits(spare)}, not ${formatUnits(value)}. Send less, or fund ${sender}.`
        : `Fund ${sender}.`,
  };
}

/** For an extrinsic that the chain refused with `Payment`. */
export async function feeCause(names: Names, state: ChainState, signer: Address): Promise<Cause> {
  const name = names.nameOf(signer);
  return {
    fact: `${name} has ${formatUnits(await balanceOf(state, signer))}`,
    hint: `Fund ${name}. The fee for the whole weight limit is taken first, and what is unused comes back.`,
  };
}
