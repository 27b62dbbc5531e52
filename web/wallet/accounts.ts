// Creating an account, and finding it again.

import {
  counterfactualAccount,
  type Call,
  type Client,
  type ModularAccount,
} from '../../harness/client';
import { encodeModularAccount, modularMessages, type AccountSource } from '../../harness/signers';
import { inChainPrefix } from './address-prefix';
import type { Directory } from './directory';
import type { Saved, SavedAccount, Vault } from './vault';

type Founders = NonNullable<SavedAccount['founders']>;

/**
 * An account that has a passkey starts with that alone, so that the passkey leads back to its
 * address. An operation then adds the other owners.
 */
export function newAccount(source: AccountSource, name: string, wanted: Founders): SavedAccount {
  const passkey = wanted.owners.find(({ scheme }) => scheme === 'passkey');
  const founders = passkey ? { owners: [passkey], threshold: 1 } : wanted;
  const owners = wanted.owners.filter((it) => !founders.owners.includes(it));
  const joining = owners.length > 0 ? { owners, threshold: wanted.threshold } : undefined;
  const input = encodeModularAccount({ entryPoint: source.entryPoint, ...founders });
  return { address: counterfactualAccount(source.factory, input).sender, name, founders, joining };
}

export function joiningCalls({ address, joining }: SavedAccount): Call[] {
  if (!joining) return [];
  const raising = joining.threshold > 1 ? [modularMessages.setThreshold(joining.threshold)] : [];
  const messages = [...joining.owners.map(modularMessages.addOwner), ...raising];
  return messages.map((data) => ({ to: address, data }));
}

type Unnamed = Omit<SavedAccount, 'name'>;

/** An account that has been found again, with what this browser still knows of it. */
export function savedAs({ accounts, labels }: Saved, { address, founders }: Unnamed): SavedAccount {
  const known = accounts.find((account) => account.address === address);
  const name = known?.name ?? labels[address] ?? `Account ${inChainPrefix(address).slice(0, 6)}`;
  return { ...known, address, name, founders: founders ?? known?.founders };
}

/** The SDK's object for an account. Nobody signs for it until `signingWith` says who. */
export function openAccount(
  { client, directory }: { client: Client; directory: Directory },
  { address, founders }: Unnamed,
): Promise<ModularAccount> {
  const place = founders ? { factory: directory.setup.factory, ...founders } : { address };
  return client.modularAccount({ ...place, signers: [] });
}

export type AccountState = Awaited<ReturnType<ModularAccount['state']>>;

/** The account of whichever passkey the user picks. It needs nothing that the browser has saved. */
export async function signIn(client: Client, { setup }: Directory, vault: Vault): Promise<Unnamed> {
  const { address, initial, signers } = await client.signInWithPasskey({ factory: setup.factory });
  vault.hold(address, ...signers.filter((signer) => 'publicKey' in signer));
  return {
    address,
    founders: initial && { owners: [...initial.owners], threshold: initial.threshold },
  };
}
