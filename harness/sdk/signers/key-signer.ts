import { concat, fromHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import type { KeyPair, KeyScheme } from '../../base/keys';
import type { Signer } from '../signer';

/** The public half of a key. */
export type PublicKey = Pick<KeyPair, 'scheme' | 'publicKey'>;

/** The x of secp256k1's generator: as `r`, it makes a signature from which a key is recovered. */
const CURVE_X = fromHex('79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798');

function tagOf(scheme: KeyScheme): number {
  if (scheme !== 'ed25519') return scheme === 'sr25519' ? 0 : 1;
  throw new InputError('A contract cannot verify ed25519 signatures', {
    hint: 'pallet-contracts has no host function for them. Use an sr25519 or ecdsa key.',
  });
}

/** The contracts' `Key`, encoded. */
export function encodeKey({ scheme, publicKey }: PublicKey): Uint8Array {
  return concat(Uint8Array.of(tagOf(scheme)), publicKey);
}

/** A wrong signature that takes as much weight to check as a right one. */
export function stubKeySignature(scheme: KeyScheme): Uint8Array {
  if (tagOf(scheme) === 0) return new Uint8Array(64);
  return concat(CURVE_X, new Uint8Array(32).fill(1), Uint8Array.of(0));
}

/** Signs for an account that one sr25519 or ecdsa key owns. */
export function keySigner(owner: KeyPair): Signer {
  const stub = stubKeySignature(owner.scheme);
  return { stubSignature: () => stub, sign: (hash) => owner.sign(hash) };
}
