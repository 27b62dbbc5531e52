// Finding a modular account from a passkey alone. A discoverable passkey keeps a user handle of up
// to 64 bytes, which is chosen before its key exists and comes back with every assertion.
//
// Events will not do for this: anyone can make an account that lists somebody else's passkey.

import { randomBytes } from '@noble/hashes/utils';
import { addressBytes, toAddress, type Address } from '../../base/address';
import { concat } from '../../base/bytes';
import { InputError } from '../../base/errors';
import {
  counterfactualAccount,
  type AccountFactory,
  type CounterfactualAccount,
} from '../../protocol/factory';
import { recoverPublicKeys, type Assertion, type Passkey } from '../signers/passkey';
import { encodeModularAccount } from './modular-account';

const FOUNDER = 0;
const MEMBER = 1;

/** An authenticator keeps one passkey for each user handle, so every handle ends at random. */
const RANDOM_SIZE = 16;
const ADDRESS_SIZE = 32;

/** Where a wallet's accounts come from. The factory's code is that of `modular_account`. */
export interface AccountSource {
  readonly entryPoint: Address;
  readonly factory: AccountFactory;
}

/**
 * The `user.id` of a passkey that starts a new account.
 *
 *     const passkey = devPasskey('phone', { userHandle: founderHandle() });
 */
export function founderHandle(): Uint8Array {
  return concat(Uint8Array.of(FOUNDER), randomBytes(RANDOM_SIZE));
}

/**
 * The `user.id` of a passkey that joins this account, as a further owner or by recovery.
 *
 *     const passkey = await createPasskey({ name: 'Laptop', handle: memberHandle(address) });
 */
export function memberHandle(account: Address): Uint8Array {
  return concat(Uint8Array.of(MEMBER), addressBytes(account), randomBytes(RANDOM_SIZE));
}

/**
 * The account that a passkey starts, as its only owner. Its operations can add all the rest.
 *
 *     const { sender } = foundedAccount({ entryPoint, factory }, passkey);
 */
export function foundedAccount(source: AccountSource, passkey: Passkey): CounterfactualAccount {
  const owners = [{ ...passkey, scheme: 'passkey' as const }];
  const input = encodeModularAccount({ entryPoint: source.entryPoint, owners });
  return counterfactualAccount(source.factory, input);
}

export interface AccountCandidate {
  readonly address: Address;
  readonly passkey: Passkey;
  /** For the first operation, if this passkey started the account. */
  readonly deployment?: CounterfactualAccount | undefined;
}

/**
 * The account and passkey behind some assertions, which must require user verification. One
 * assertion leaves two candidates: take the one that is deployed and lists its passkey, or that has
 * funds. If neither does, a second assertion of another challenge leaves one.
 *
 *     const candidates = accountCandidates(source, await askPasskey(challenge, []));
 */
export function accountCandidates(
  source: AccountSource,
  first: Assertion,
  ...others: Assertion[]
): AccountCandidate[] {
  const joined = joinedAccount(first.userHandle);
  return recoverPublicKeys(first, ...others).map((publicKey) => {
    const passkey = {
      publicKey,
      rpIdHash: first.authenticatorData.slice(0, 32),
      requiresVerification: true,
      credentialId: first.credentialId,
    };
    if (joined) return { address: joined, passkey };
    const deployment = foundedAccount(source, passkey);
    return { address: deployment.sender, passkey, deployment };
  });
}

function joinedAccount(handle: Uint8Array | undefined): Address | undefined {
  if (handle?.[0] === FOUNDER && handle.length === 1 + RANDOM_SIZE) return undefined;
  if (handle?.[0] === MEMBER && handle.length === 1 + ADDRESS_SIZE + RANDOM_SIZE) {
    return toAddress(handle.slice(1, 1 + ADDRESS_SIZE));
  }
  throw new InputError('This passkey was not made for a smart account', {
    hint: 'Choose another passkey, or create an account.',
  });
}
