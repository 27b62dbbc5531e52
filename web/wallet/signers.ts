import { toHex } from '../../harness/client';
import {
  keyProver,
  passkeyProver,
  type Authenticator,
  type Credential,
  type Prover,
} from '../../harness/signers';
import type { Directory } from './directory';
import { extensionProver } from './extensions';
import { extensionKeyOf, keyPairOf } from './keys';
import type { AccountState } from './accounts';
import { problemOf, type Timing } from './sessions';
import type { Saved } from './vault';

/** Something that this browser can sign with. */
export interface SignerOption {
  id: string;
  label: string;
  kind: 'Passkey' | 'Development key' | 'Extension key' | 'Session key';
  prover: Prover;
  /** Why it cannot sign just now. */
  problem?: string | undefined;
}

interface Keyring {
  directory: Directory;
  saved: Saved;
  authenticator: Authenticator;
  timing?: Timing | undefined;
}

/** Owners come first, and among them passkeys. */
export function signerOptions(account: AccountState, keyring: Keyring): SignerOption[] {
  const { directory, saved, authenticator, timing } = keyring;
  const option = (key: Credential, kind: SignerOption['kind']): SignerOption[] => {
    const named = { id: toHex(key.publicKey), label: directory.labelOf(key) };
    const inExtension = kind !== 'Session key' && extensionKeyOf(key, saved);
    if (inExtension)
      return [{ ...named, kind: 'Extension key', prover: extensionProver(inExtension) }];
    const pair = keyPairOf(key, saved);
    const prover =
      key.scheme === 'passkey' ? passkeyProver([key], authenticator) : pair && keyProver(pair);
    return prover ? [{ ...named, kind, prover }] : [];
  };
  const passkeys = account.owners.filter((owner) => owner.scheme === 'passkey');
  const keys = account.owners.filter((owner) => owner.scheme !== 'passkey');
  // Where one is enough, the browser's prompt knows best which of them is at hand.
  const byPasskey: SignerOption[] =
    account.threshold === 1 && passkeys.length > 1
      ? [
          {
            id: 'passkeys',
            label: 'Any of your passkeys',
            kind: 'Passkey',
            prover: passkeyProver(passkeys, authenticator),
          },
        ]
      : passkeys.flatMap((passkey) => option(passkey, 'Passkey'));
  return [
    ...byPasskey,
    ...keys.flatMap((key) => option(key, 'Development key')),
    ...account.sessions.flatMap((session) => {
      const problem = timing && problemOf(session, timing);
      return option(session.key, 'Session key').map((it) => ({ ...it, problem }));
    }),
  ];
}

const isSession = ({ kind }: SignerOption): boolean => kind === 'Session key';

export function defaultSigners(options: SignerOption[], threshold: number): SignerOption[] {
  const usable = options.filter(({ problem }) => !problem);
  const owners = usable.filter((option) => !isSession(option));
  const session = usable.find(isSession);
  return owners.length < threshold && session ? [session] : owners.slice(0, threshold);
}

/** The choice after a click. A session key signs alone, and one owner too many pushes out the first. */
export function afterPicking(
  chosen: SignerOption[],
  picked: SignerOption,
  threshold: number,
): SignerOption[] {
  const others = chosen.filter(({ id }) => id !== picked.id);
  if (others.length < chosen.length) return others;
  if (isSession(picked)) return [picked];
  return [...others.filter((option) => !isSession(option)), picked].slice(-threshold);
}

export function canSign(chosen: SignerOption[], threshold: number): boolean {
  if (chosen.some(({ problem }) => problem)) return false;
  return chosen.some(isSession) || chosen.length >= threshold;
}
