import { concat, fromHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import type { KeyPair, KeyScheme } from '../../base/keys';
import type { Signer } from '../signer';
import { marked, signInExtension, type ExtensionKey, type Purpose } from './extension-key';

/** The public half of a key. */
export type PublicKey = Pick<KeyPair, 'scheme' | 'publicKey'>;

/** The x of secp256k1's generator: as `r`, it makes a signature from which a key is recovered. */
const CURVE_X = fromHex('79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798');

/** As `R` and `s`, the curve's base point and a large scalar, so that a check runs to its end. */
const ED25519_STUB = fromHex(`58${'66'.repeat(31)}${'5b'.repeat(31)}0b`);

function tagOf(scheme: KeyScheme): number {
  if (scheme !== 'ed25519') return scheme === 'sr25519' ? 0 : 1;
  throw new InputError('This contract cannot verify ed25519 signatures', {
    hint: 'pallet-contracts has no host function for them. Use an sr25519 or ecdsa key, or an account of kind "modular".',
  });
}

/** The contracts' `Key`, encoded. */
export function encodeKey({ scheme, publicKey }: PublicKey): Uint8Array {
  return concat(Uint8Array.of(tagOf(scheme)), publicKey);
}

/** A wrong signature that takes as much weight to check as a right one. */
export function stubKeySignature(scheme: KeyScheme): Uint8Array {
  if (scheme === 'ed25519') return ED25519_STUB;
  if (scheme === 'sr25519') return new Uint8Array(64);
  return concat(CURVE_X, new Uint8Array(32).fill(1), Uint8Array.of(0));
}

export function stubOf(key: KeyPair | ExtensionKey): Uint8Array {
  const stub = stubKeySignature(key.scheme);
  return 'signRaw' in key ? marked(stub) : stub;
}

export function signWith(
  key: KeyPair | ExtensionKey,
  purpose: Purpose,
  hash: Uint8Array,
): Uint8Array | Promise<Uint8Array> {
  return 'signRaw' in key ? signInExtension(key, purpose, hash) : key.sign(hash);
}

/**
 * Signs for an account that one key owns.
 *
 *     const op = await bundler.prepare(fields, { signer: keySigner(devKey('bob')) });
 */
export function keySigner(owner: KeyPair | ExtensionKey): Signer {
  const stub = stubOf(owner);
  return {
    stubSignature: () => stub,
    sign: (hash) => signWith(owner, 'operation', hash),
    signDigest: (digest) => signWith(owner, 'message', digest),
  };
}
