import { randomBytes } from '@noble/hashes/utils';
import { equalBytes } from '../../base/bytes';
import { DevnetError } from '../../base/errors';
import type { Authenticator } from '../signers/passkey';
import type { ModularAccount } from './modular';
import type { Credential } from './modular-account';
import { accountCandidates, type AccountCandidate, type AccountSource } from './passkey-account';

type Open = (candidate: AccountCandidate) => Promise<ModularAccount>;

const isKeyOf =
  ({ passkey }: AccountCandidate) =>
  (owner: Credential): boolean =>
    equalBytes(owner.publicKey, passkey.publicKey);

/** One assertion fits two keys. The chain tells which it was, if the account has been used. */
async function isInUse(candidate: AccountCandidate, open: Open): Promise<boolean> {
  const account = await open(candidate);
  const { deployed, owners } = await account.state();
  if (!candidate.deployment) return owners.some(isKeyOf(candidate));
  return deployed || (await account.balance()) > 0n;
}

/** The account of whichever passkey the user picks. It needs nothing that the browser has saved. */
export async function signIn(
  source: AccountSource,
  authenticator: Authenticator,
  open: Open,
): Promise<ModularAccount> {
  const first = await authenticator(randomBytes(32), []);
  const candidates = accountCandidates(source, first);
  const inUse = await Promise.all(candidates.map((each) => isInUse(each, open)));
  let found = candidates.filter((_, index) => inUse[index]);
  if (found.length !== 1) {
    const same = candidates.slice(0, 1).map(({ passkey }) => passkey);
    found = accountCandidates(source, first, await authenticator(randomBytes(32), same));
  }
  const [candidate] = found;
  if (!candidate) {
    throw new DevnetError('The two answers came from different passkeys', {
      hint: 'Try again, and use the same passkey both times.',
    });
  }

  const account = await open(candidate);
  const { owners, recoveries } = await account.state();
  if (owners.some(isKeyOf(candidate))) return account;
  const readyAt = recoveries.find((each) => each.owners.members.some(isKeyOf(candidate)))?.readyAt;
  throw new DevnetError(`This passkey is not an owner of ${account.address}`, {
    hint:
      readyAt === undefined
        ? 'It was removed or replaced, or has not been added yet. Try another passkey, or recover the account.'
        : `Its recovery can be finished from ${new Date(Number(readyAt)).toLocaleString()}. Do that first.`,
  });
}
