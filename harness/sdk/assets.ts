import type { Address } from '../base/address';
import { checkAddress, checkUnsigned, type Addressable } from '../base/arguments';
import { NO_BYTES } from '../base/bytes';
import { balanceOf, existentialDeposit } from '../chain/accounts';
import type { ChainState } from '../chain/chain';
import { readContractInfo } from '../contract/contract-state';
import type { Call } from '../protocol/calls';
import { address, bytes, messageInput, selectorOf, u128 } from '../protocol/codecs';
import { ScaleReader } from '../scale/reader';
import { queryRaw } from './dry-run';

/** The chain's own currency, or the address of a PSP22 token. */
export type Asset = 'native' | (Address & {});

/** The start of the input of a PSP22 message that takes an address and an amount. */
function tokenInput(name: string, party: Addressable, amount: bigint): Uint8Array {
  const args = [address.enc(checkAddress(party, ['to'])), u128.enc(checkUnsigned(amount, [], 128))];
  return messageInput(
    selectorOf(`PSP22::${name}`),
    ...args,
    ...(name === 'transfer' ? NO_DATA : []),
  );
}

const NO_DATA = [bytes.enc(NO_BYTES)];

/**
 * A call that sends the chain's own currency, or any PSP22 token without its artifact.
 *
 *     await account.send({ calls: [transfer(dave, UNIT), transfer(dave, 40n, token)] });
 */
export function transfer(to: Addressable, amount: bigint, asset: Addressable = 'native'): Call {
  if (asset !== 'native') {
    return { to: checkAddress(asset, ['asset']), data: tokenInput('transfer', to, amount) };
  }
  return { to: checkAddress(to, ['to']), value: checkUnsigned(amount, ['amount'], 128) };
}

/**
 * A call that lets a spender take up to this much of a PSP22 token.
 *
 *     await account.send({ calls: [approve(exchange, 40n, token)] });
 */
export function approve(spender: Addressable, amount: bigint, token: Addressable): Call {
  return { to: checkAddress(token, ['token']), data: tokenInput('approve', spender, amount) };
}

/** Reads a `Balance` behind ink!'s own `Ok`. */
export async function queryAmount(
  state: ChainState,
  to: Address,
  input: Uint8Array,
): Promise<bigint> {
  return new ScaleReader((await queryRaw(state, to, input)).subarray(1)).unsigned(16);
}

/** A contract can neither see nor spend what its deployer gave it so that it exists. */
export async function readBalance(
  state: ChainState,
  holder: Address,
  asset: Asset,
): Promise<bigint> {
  if (asset !== 'native') {
    const input = messageInput(selectorOf('PSP22::balance_of'), address.enc(holder));
    return queryAmount(state, asset, input);
  }
  const [free, contract] = await Promise.all([
    balanceOf(state, holder),
    readContractInfo(state, holder),
  ]);
  return contract ? free - existentialDeposit(state.metadata) : free;
}
