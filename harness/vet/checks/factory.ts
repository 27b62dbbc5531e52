// A factory's address binds the owner: no other data or caller gets another account at that address.

import type { Address } from '../../base/address';
import { toHex } from '../../base/bytes';
import { balanceOf, setBalance } from '../../chain/accounts';
import { callDirectly } from '../../contract/direct';
import type { DevnetContext } from '../../devnet/context';
import { isDeployed } from '../../devnet/state';
import { decodeCreateAccount, encodeCreateAccount } from '../../protocol/phases';
import type { CheckOutcome, VetContext } from '../context';
import type { DeclaredEntity } from '../entities';
import { cellsOf, changedCells, type Cells } from '../holdings';

const check = 'factory-address';
/** Of the bytes of a factory's data, at most this many are changed one by one. */
const MAX_CHANGES = 256;

/** The data with the stranger's key in place of each that it holds. */
function withStrangersKey(
  { devnet: { names }, stranger }: VetContext,
  data: Uint8Array,
): Uint8Array[] {
  return names.own().flatMap(({ name, key }) =>
    (key ? (['sr25519', 'ecdsa', 'ed25519'] as const) : []).flatMap((scheme) => {
      const at = Buffer.from(data).indexOf(names.key(name, scheme).publicKey);
      if (at < 0) return [];
      const changed = Uint8Array.from(data);
      changed.set(names.key(stranger.key, scheme).publicKey, at);
      return [changed];
    }),
  );
}

export interface FactoryAccount {
  readonly name: string;
  readonly address: Address;
  readonly factory: Address;
  readonly data: Uint8Array;
}

/** The scenario's accounts that name it as their factory. */
export function accountsOf(
  { devnet: { names }, stranger }: VetContext,
  entity: DeclaredEntity,
): FactoryAccount[] {
  const factory = names.address(entity.name);
  return names.own().flatMap(({ name, account, address }) => {
    const isOwn = account?.factory === factory && !stranger.wallets.includes(name);
    return isOwn ? { name, address, factory, data: account.factoryData } : [];
  });
}

/** The storage that the account would have, if its data and this caller give its address. */
export async function creationOf(
  { chain, funder, entryPoint }: DevnetContext,
  { address, factory, data }: FactoryAccount,
  origin = entryPoint,
): Promise<Cells | undefined> {
  const sandbox = await chain.sandbox();
  // The caller pays the storage deposit, which the bundler does for the EntryPoint.
  await setBalance(sandbox, origin, await balanceOf(sandbox, funder.address));
  const input = encodeCreateAccount(data);
  const { output } = await callDirectly(sandbox, { origin, to: factory, input });
  return decodeCreateAccount(output) === address ? cellsOf(sandbox, address) : undefined;
}

export async function checkFactory(
  context: VetContext,
  entity: DeclaredEntity,
): Promise<CheckOutcome> {
  const { devnet, stranger } = context;
  const origin = devnet.names.address(stranger.key);
  const accounts = accountsOf(context, entity);
  if (accounts.length === 0)
    return { check, skipped: 'no account of the scenario names it as its factory' };
  for (const account of accounts) {
    const { name, address, data } = account;
    const exists = await isDeployed(devnet, address);
    const intended = await creationOf(devnet, account);
    const stride = Math.ceil(data.length / MAX_CHANGES);
    // Once the account exists, nothing shows whether another byte would have mattered.
    const others = [...data.entries()].flatMap(([at, byte]) =>
      exists || at % stride > 0 ? [] : [data.with(at, byte ^ 1)],
    );
    for (const changed of [
      ...withStrangersKey(context, data),
      ...(exists ? [] : [data]),
      ...others,
    ]) {
      const cells = await creationOf(devnet, { ...account, data: changed }, origin);
      if (!cells || !(exists || (intended && changedCells(intended, cells).length > 0))) continue;
      const how = changed === data ? 'with the same data' : 'with data of its own';
      const step = {
        call: `${entity.name}.create_account`,
        from: stranger.key,
        args: [toHex(changed)],
        expect: { returns: { not: name } },
      };
      const happened = `A stranger asked ${entity.name} for an account ${how}, and got the address of ${name} for an account that is set up otherwise.`;
      return { check, suspicion: context.suspect(happened, step) };
    }
  }
  return { check };
}
