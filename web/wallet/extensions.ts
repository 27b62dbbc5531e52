// Owners whose keys are in a Polkadot browser extension.

import { InputError, parseAddress, toAddress } from '../../harness/client';
import {
  extensionAccounts,
  extensionKey,
  extensionPublicKey,
  keyProver,
  type Credential,
  type InjectedAccount,
  type Prover,
} from '../../harness/signers';
import { sameKey } from './keys';
import type { SavedExtensionKey, Vault } from './vault';

/** What the extension's prompts call this page. */
const APPLICATION = 'aa-devnet console';

export function connectExtensions(): Promise<InjectedAccount[]> {
  return extensionAccounts(APPLICATION);
}

/** The vault remembers where the key is, so that a review can offer it without a prompt. */
export async function adopt(account: InjectedAccount, vault: Vault): Promise<Credential> {
  const known = vault.get().extensionKeys.find(({ address }) => address === account.address);
  const publicKey = known?.publicKey ?? (await extensionPublicKey(account, APPLICATION));
  vault.addExtensionKey({ ...account, publicKey });
  return { scheme: account.scheme, publicKey };
}

/** For owners that were added by their address, or in another browser. */
export async function findInExtensions(owners: readonly Credential[], vault: Vault): Promise<void> {
  // An ecdsa key is known only after a prompt, so it is asked for only if an owner is one.
  const mayOwn = ({ scheme, address }: InjectedAccount): boolean =>
    owners.some(
      (owner) =>
        owner.scheme === scheme &&
        (scheme === 'ecdsa' || toAddress(owner.publicKey) === parseAddress(address)),
    );
  const found: Credential[] = [];
  for (const account of (await connectExtensions()).filter(mayOwn)) {
    found.push(await adopt(account, vault));
  }
  if (found.some((key) => owners.some((owner) => sameKey(owner, key)))) return;
  throw new InputError('No key in your extensions is an owner of this account', {
    hint: 'Check that the extension lets this site see that key.',
  });
}

export function extensionProver(key: SavedExtensionKey): Prover {
  return keyProver(extensionKey(key, APPLICATION));
}
