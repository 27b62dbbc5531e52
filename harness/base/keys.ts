import { ed25519 } from '@noble/curves/ed25519';
import { secp256k1 } from '@noble/curves/secp256k1';
import { str } from 'scale-ts';
import { toAddress, type Address } from './address';
import { concat, fromHex, fromText } from './bytes';
import { runCrypto } from './crypto';
import { blake2_256 } from './hash';
import { Memo } from './memo';

export const KEY_SCHEMES = ['sr25519', 'ed25519', 'ecdsa'] as const;
export type KeyScheme = (typeof KEY_SCHEMES)[number];

export interface KeyPair {
  readonly scheme: KeyScheme;
  /** 32 bytes, or a compressed point of 33 for ecdsa. */
  readonly publicKey: Uint8Array;
  readonly address: Address;
  /** Signs as Substrate does: ecdsa signs the message's blake2-256 and appends the recovery id. */
  sign(message: Uint8Array): Uint8Array;
}

export const DEV_NAMES = ['alice', 'bob', 'charlie', 'dave', 'eve', 'ferdie'] as const;

/** The seed of Substrate's public development phrase. It protects nothing. */
const DEV_SEED = fromHex('fac7959dbfe72f052e5a0c3c8d6530f202b02fd8f9f5ca3580ec8deb7797479e');

function chainCode(junction: string): Uint8Array {
  const encoded = str.enc(junction);
  if (encoded.length > 32) return blake2_256(encoded);
  return concat(encoded, new Uint8Array(32 - encoded.length));
}

function deriveSeed(seed: Uint8Array, context: string, junctions: readonly string[]): Uint8Array {
  const tag = concat(Uint8Array.of(context.length << 2), fromText(context));
  return junctions.reduce((key, name) => blake2_256(concat(tag, key, chainCode(name))), seed);
}

/**
 * The key that Substrate derives from a 32-byte seed and hard junctions, as in `seed//Alice`.
 *
 *     const key = deriveKey(crypto.getRandomValues(new Uint8Array(32)));
 */
export function deriveKey(
  seed: Uint8Array,
  junctions: readonly string[] = [],
  scheme: KeyScheme = 'sr25519',
): KeyPair {
  if (scheme === 'ecdsa') {
    const secret = deriveSeed(seed, 'Secp256k1HDKD', junctions);
    const publicKey = secp256k1.getPublicKey(secret, true);
    const sign = (message: Uint8Array): Uint8Array => {
      const signature = secp256k1.sign(blake2_256(message), secret);
      return concat(signature.toBytes('compact'), Uint8Array.of(signature.recovery));
    };
    return { scheme, publicKey, address: toAddress(blake2_256(publicKey)), sign };
  }
  if (scheme === 'ed25519') {
    const secret = deriveSeed(seed, 'Ed25519HDKD', junctions);
    const publicKey = ed25519.getPublicKey(secret);
    const sign = (message: Uint8Array): Uint8Array => ed25519.sign(message, secret);
    return { scheme, publicKey, address: toAddress(publicKey), sign };
  }
  if (seed.length !== 32) throw new RangeError(`A seed has 32 bytes, not ${seed.length}`);
  const pair = runCrypto('sr25519_derive', 96, seed, ...junctions.map(chainCode));
  const publicKey = pair.slice(-32);
  const sign = (message: Uint8Array): Uint8Array => runCrypto('sr25519_sign', 64, pair, message);
  return { scheme, publicKey, address: toAddress(publicKey), sign };
}

const devKeys = new Memo<string, KeyPair>(10_000);

/**
 * The development key for a name: `alice` is `//Alice`, and `alice//stash` is `//Alice//stash`.
 *
 *     const { address } = devKey('bob');
 */
export function devKey(name: string, scheme: KeyScheme = 'sr25519'): KeyPair {
  const junctions = (name.charAt(0).toUpperCase() + name.slice(1)).split('//');
  return devKeys.get(`${scheme} ${name}`, () => deriveKey(DEV_SEED, junctions, scheme));
}
