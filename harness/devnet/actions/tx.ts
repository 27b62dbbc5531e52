import type * as z from 'zod';
import { asSudo, encodeRuntimeCall } from '../../chain/extrinsic';
import { transact } from '../../chain/transact';
import { palletAdvice } from '../../contract/pallet-errors';
import { amount, anyValue, flag, mapping, text, within } from '../../options/options';
import { withCause } from '../causes/cause';
import { transferCause } from '../causes/funds';
import { stateAfter } from '../code-at';
import type { DevnetContext } from '../context';
import { nameEvents } from '../events';
import { orInvalid, type Action, type Outcome } from '../outcome';
import { callerOf, from, type Caller } from './caller';

const TRANSFER = 'Balances.transfer_allow_death';
const EARLIER_TRANSFER = 'Balances.transfer';

export const args = anyValue.describe('The arguments, by position or by name').optional();

export const transferOptions = mapping({
  transfer: text.describe('Transfers a balance to this name or address'),
  from,
  value: amount,
});

export const txOptions = mapping({
  tx: text.describe('Sends any extrinsic of the runtime: pallet.call'),
  from,
  args,
  sudo: flag.describe('Dispatches the call as root').optional(),
});

/** Signs and mines an encoded call of the runtime. */
export function dispatch(
  devnet: DevnetContext,
  signer: Caller,
  call: Uint8Array,
): Promise<Outcome> {
  return orInvalid(async () => {
    const { metadata } = await devnet.chain.state();
    const { error, events, weight, fee, ref } = await transact(devnet.chain, signer, call);
    return {
      status: error ? 'failed' : 'succeeded',
      dispatchError: error?.name,
      reason: error && [error.name, error.docs].filter(Boolean).join(': '),
      ...(error && { hint: palletAdvice(metadata, error.name) }),
      events: await nameEvents(devnet, events, await stateAfter(devnet.chain, ref.blockHash)),
      weight,
      storageDeposit: 0n,
      fee,
      ...(await devnet.tracing.mined(ref)),
    };
  });
}

export async function transferCall(
  devnet: DevnetContext,
  to: string,
  value: bigint,
): Promise<Uint8Array> {
  const { metadata } = await devnet.chain.state();
  const name = metadata.has('call', TRANSFER) ? TRANSFER : EARLIER_TRANSFER;
  return encodeRuntimeCall(metadata, name, [to, value]);
}

export async function prepareTransfer(
  devnet: DevnetContext,
  options: z.output<typeof transferOptions>,
): Promise<Action> {
  const to = within(['transfer'], () => devnet.names.address(options.transfer));
  const signer = callerOf(devnet, options.from);
  const call = await transferCall(devnet, to, options.value);
  const name = `The transfer to ${options.transfer}`;
  async function run(): Promise<Outcome> {
    const before = await devnet.chain.state();
    const outcome = await dispatch(devnet, signer, call);
    if (outcome.status === 'succeeded') return outcome;
    // An impersonated caller pays no fee.
    const spent = signer.submit ? [] : [{ on: 'the fee', amount: outcome.fee }];
    const transfer = { from: signer.address, to, value: options.value, spent };
    return withCause(outcome, transferCause(devnet.names, before, transfer));
  }
  return { name, message: TRANSFER, errors: [], run };
}

export async function prepareTx(
  devnet: DevnetContext,
  options: z.output<typeof txOptions>,
): Promise<Action> {
  const { metadata } = await devnet.chain.state();
  const signer = callerOf(devnet, options.from);
  const { pallet, name } = within(['tx'], () => metadata.call(options.tx));
  const plain = within(['args'], () =>
    encodeRuntimeCall(metadata, options.tx, options.args, devnet.names),
  );
  const call = options.sudo ? within(['sudo'], () => asSudo(metadata, plain)) : plain;
  return {
    name: options.tx,
    message: `${pallet}.${name}`,
    errors: [],
    run: () => dispatch(devnet, signer, call),
  };
}
