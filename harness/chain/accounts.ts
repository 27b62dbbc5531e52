import type { Address } from '../base/address';
import { InputError } from '../base/errors';
import type { Fields } from '../scale/types';
import { asFields, asInteger } from '../scale/value';
import type { ChainState, Sandbox, StorageWrite } from './chain';
import type { RuntimeMetadata } from './metadata';
import { applyWrites, readStorage, storageWrite } from './storage';

async function readAccount(state: ChainState, address: Address): Promise<Fields> {
  return asFields(await readStorage(state, 'System.Account', address));
}

/** The free balance. Held amounts, such as a contract's storage deposit, are not part of it. */
export async function balanceOf(state: ChainState, address: Address): Promise<bigint> {
  return asInteger(asFields((await readAccount(state, address)).data).free);
}

export async function nonceOf(state: ChainState, address: Address): Promise<bigint> {
  return asInteger((await readAccount(state, address)).nonce);
}

export function existentialDeposit(metadata: RuntimeMetadata): bigint {
  return asInteger(metadata.constant('Balances.ExistentialDeposit'));
}

export function ss58Prefix(metadata: RuntimeMetadata): number {
  return Number(asInteger(metadata.constant('System.SS58Prefix')));
}

/** The writes that set an account's free balance and keep the total issuance true. */
export async function balanceWrites(
  state: ChainState,
  address: Address,
  free: bigint,
): Promise<StorageWrite[]> {
  const { metadata } = state;
  const minimum = existentialDeposit(metadata);
  if (free !== 0n && free < minimum) {
    throw new InputError(`Expected a balance of 0 or at least ${minimum}, found ${free}`, {
      hint: 'No account can hold less than the existential deposit.',
    });
  }
  const account = await readAccount(state, address);
  const data = asFields(account.data);
  const issuance = asInteger(await readStorage(state, 'Balances.TotalIssuance'));
  const total = issuance - asInteger(data.free) + free;
  // A balance is what makes an account exist.
  const providers = asInteger(account.providers) || (free > 0n ? 1n : 0n);
  const value = { ...account, providers, data: { ...data, free } };
  return [
    storageWrite(metadata, { name: 'System.Account', keys: [address], value }),
    storageWrite(metadata, { name: 'Balances.TotalIssuance', value: total }),
  ];
}

export async function setBalance(sandbox: Sandbox, address: Address, free: bigint): Promise<void> {
  await applyWrites(sandbox, await balanceWrites(sandbox, address, free));
}
