// Creating an account, and finding it again.

import { DevnetError } from '../../harness/base/errors';
import type { ChainState } from '../../harness/chain/chain';
import type { Call } from '../../harness/protocol/calls';
import { counterfactualAccount, type CounterfactualAccount } from '../../harness/protocol/factory';
import {
  encodeModularAccount,
  modularMessages,
  type Credential,
} from '../../harness/sdk/accounts/modular-account';
import {
  accountCandidates,
  type AccountCandidate,
  type AccountSource,
} from '../../harness/sdk/accounts/passkey-account';
import type { Authenticator } from '../../harness/sdk/signers/passkey';
import type { Directory } from './directory';
import { sameKey } from './keys';
import { readAccount, readBalance } from './reads';
import type { Saved, SavedAccount } from './vault';
import { formatTime, shorten } from './words';

type Founders = NonNullable<SavedAccount['founders']>;

export function deploymentOf(source: AccountSource, founders: Founders): CounterfactualAccount {
  const input = encodeModularAccount({ entryPoint: source.entryPoint, ...founders });
  return counterfactualAccount(source.factory, input);
}

/**
 * An account that has a passkey starts with that alone, so that the passkey leads back to its
 * address. An operation then adds the other owners.
 */
export function newAccount(source: AccountSource, name: string, wanted: Founders): SavedAccount {
  const passkey = wanted.owners.find(({ scheme }) => scheme === 'passkey');
  const founders = passkey ? { owners: [passkey], threshold: 1 } : wanted;
  const owners = wanted.owners.filter((it) => !founders.owners.includes(it));
  const joining = owners.length > 0 ? { owners, threshold: wanted.threshold } : undefined;
  return { address: deploymentOf(source, founders).sender, name, founders, joining };
}

export function joiningCalls({ address, joining }: SavedAccount): Call[] {
  if (!joining) return [];
  const raising = joining.threshold > 1 ? [modularMessages.setThreshold(joining.threshold)] : [];
  const messages = [...joining.owners.map(modularMessages.addOwner), ...raising];
  return messages.map((data) => ({ to: address, data }));
}

type Unnamed = Omit<SavedAccount, 'name'>;

/** An account that has been found again, with what this browser still knows of it. */
export function savedAs({ accounts }: Saved, { address, founders }: Unnamed): SavedAccount {
  const known = accounts.find((account) => account.address === address);
  const name = known?.name ?? `Account ${address.slice(0, 6)}`;
  return { ...known, address, name, founders: founders ?? known?.founders };
}

function accountOf({ address, passkey, deployment }: AccountCandidate): Unnamed {
  const owner: Credential = { ...passkey, scheme: 'passkey' };
  const founders = deployment && { owners: [owner], threshold: 1 };
  return { address, founders };
}

/** One assertion fits two keys. The chain tells which it was, if the account has been used. */
async function isInUse(
  state: ChainState,
  { assets }: Directory,
  candidate: AccountCandidate,
): Promise<boolean> {
  const { deployed, owners } = await readAccount(state, accountOf(candidate));
  if (!candidate.deployment) return owners.some((owner) => sameKey(owner, candidate.passkey));
  const held = assets.slice(0, 2).map((asset) => readBalance(state, asset, candidate.address));
  return deployed || (await Promise.all(held)).some((balance) => balance > 0n);
}

async function checkOwner(state: ChainState, candidate: AccountCandidate): Promise<void> {
  const { owners, recoveries } = await readAccount(state, accountOf(candidate));
  const isIt = (owner: Credential): boolean => sameKey(owner, candidate.passkey);
  if (owners.some(isIt)) return;
  const readyAt = recoveries.find((it) => it.owners.members.some(isIt))?.readyAt;
  throw new DevnetError(`This passkey is not an owner of ${shorten(candidate.address)}`, {
    hint:
      readyAt === undefined
        ? 'It was removed or replaced, or has not been added yet. Try another passkey, or recover the account.'
        : `Its recovery can be finished from ${formatTime(readyAt)}. Do that first.`,
  });
}

/** The account of whichever passkey the user picks. It needs nothing that the browser has saved. */
export async function signIn(
  state: ChainState,
  directory: Directory,
  authenticator: Authenticator,
): Promise<Unnamed> {
  const challenge = (): Uint8Array => crypto.getRandomValues(new Uint8Array(32));
  const first = await authenticator(challenge(), []);
  const candidates = accountCandidates(directory.setup, first);
  const inUse = await Promise.all(candidates.map((it) => isInUse(state, directory, it)));
  let found = candidates.filter((_, index) => inUse[index]);
  if (found.length !== 1) {
    const same = candidates.slice(0, 1).map(({ passkey }) => passkey);
    found = accountCandidates(directory.setup, first, await authenticator(challenge(), same));
  }
  const [candidate] = found;
  if (!candidate) {
    throw new DevnetError('The two answers came from different passkeys', {
      hint: 'Try again, and use the same passkey both times.',
    });
  }
  await checkOwner(state, candidate);
  return accountOf(candidate);
}
