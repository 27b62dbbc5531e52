import {
  deriveKey,
  DEV_NAMES,
  devKey,
  equalBytes,
  toAddress,
  toHex,
  type KeyPair,
} from '../../harness/client';
import type { Credential } from '../../harness/signers';
import type { Saved, SavedExtensionKey } from './vault';

export const sameKey = (a: Pick<KeyPair, 'publicKey'>, b: Pick<KeyPair, 'publicKey'>): boolean =>
  equalBytes(a.publicKey, b.publicKey);

/** The public half of an sr25519 key. */
export function credentialOf({ publicKey }: Pick<KeyPair, 'publicKey'>): Credential {
  return { scheme: 'sr25519', publicKey };
}

export function devNameOf(credential: Credential): string | undefined {
  const { scheme } = credential;
  if (scheme === 'passkey') return undefined;
  return DEV_NAMES.find((name) => sameKey(devKey(name, scheme), credential));
}

/** The secret behind a credential, if it is a development key or a session key of this browser. */
export function keyPairOf(credential: Credential, saved: Saved): KeyPair | undefined {
  if (credential.scheme === 'passkey') return undefined;
  const name = devNameOf(credential);
  if (name) return devKey(name, credential.scheme);
  return saved.sessionSeeds.map((seed) => deriveKey(seed)).find((key) => sameKey(key, credential));
}

export function extensionKeyOf(
  credential: Credential,
  saved: Saved,
): SavedExtensionKey | undefined {
  return saved.extensionKeys.find(
    (key) => key.scheme === credential.scheme && sameKey(key, credential),
  );
}

/** Any passkey counts, since only its prompt can tell whether it is at hand. */
export function canSignHere(credential: Credential, saved: Saved): boolean {
  if (credential.scheme === 'passkey') return true;
  return (keyPairOf(credential, saved) ?? extensionKeyOf(credential, saved)) !== undefined;
}

/** An sr25519 key as its address, and any other in hex. */
export function fingerprintOf({ scheme, publicKey }: Credential): string {
  return scheme === 'sr25519' ? toAddress(publicKey) : toHex(publicKey);
}
