// Which of an account's owners are this browser's. A browser cannot list its passkeys, so this goes
// by what the wallet has seen: the keys that it made, added or signed in with.

import { toHex, type Address } from '../../harness/client';
import type { Credential } from '../../harness/signers';
import { canSignHere } from './keys';
import type { Saved } from './vault';

function keysFor(address: Address, { accounts, held }: Saved): string[] {
  const { founders, joining } = accounts.find((account) => account.address === address) ?? {};
  const first = [...(founders?.owners ?? []), ...(joining?.owners ?? [])];
  return [...first.map(({ publicKey }) => toHex(publicKey)), ...(held?.[address] ?? [])];
}

export function isHeld(key: Credential, account: Address, saved: Saved): boolean {
  const id = toHex(key.publicKey);
  // Only a passkey that was made here has a label.
  return keysFor(account, saved).includes(id) || (key.scheme === 'passkey' && id in saved.labels);
}

/** The owners with which this browser is known to be able to sign. */
export function signersAmong(
  owners: readonly Credential[],
  account: Address,
  saved: Saved,
): Credential[] {
  return owners.filter((owner) =>
    owner.scheme === 'passkey' ? isHeld(owner, account, saved) : canSignHere(owner, saved),
  );
}

/**
 * `lost` if the keys that this browser had for the account are gone, and it can sign with no other.
 * `unknown` if an owner may yet be a passkey of its own, of which it has no note.
 */
export function ownershipOf(
  owners: readonly Credential[],
  account: Address,
  saved: Saved,
): 'kept' | 'lost' | 'unknown' {
  const isKept =
    keysFor(account, saved).length === 0 ||
    owners.some((it) => isHeld(it, account, saved)) ||
    signersAmong(owners, account, saved).length > 0;
  if (isKept) return 'kept';
  const { hasUnnotedKeys } = saved.accounts.find(({ address }) => address === account) ?? {};
  return hasUnnotedKeys && owners.some(({ scheme }) => scheme === 'passkey') ? 'unknown' : 'lost';
}
