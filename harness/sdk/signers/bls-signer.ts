import { bls12_381 } from '@noble/curves/bls12-381';
import { bytesToNumberBE } from '@noble/curves/utils';
import { concat, fromText } from '../../base/bytes';
import { blake2_256, blake2_512 } from '../../base/hash';
import { Memo } from '../../base/memo';
import type { Signer } from '../signer';

const SIGNATURE_TAG = 'BLS_SIG_BLS12381G1_XMD:SHA-256_SSWU_RO_POP_';
const POSSESSION_TAG = 'BLS_POP_BLS12381G1_XMD:SHA-256_SSWU_RO_POP_';

const { shortSignatures: scheme, fields, G1, G2 } = bls12_381;

/** A BLS12-381 key in G2, whose signatures are compressed points of G1. */
export interface BlsKey {
  /** Uncompressed: 192 bytes. */
  readonly publicKey: Uint8Array;
  /** What the aggregator and the account know the key by. */
  readonly id: Uint8Array;
  /** What `register` takes along with the key. */
  provePossession(): Uint8Array;
  sign(message: Uint8Array): Uint8Array;
}

/**
 * The key that follows from a secret seed, which should have at least 32 random bytes.
 *
 *     const owner = blsKey(crypto.getRandomValues(new Uint8Array(32)));
 */
export function blsKey(seed: Uint8Array): BlsKey {
  const secret = (bytesToNumberBE(blake2_512(seed)) % (fields.Fr.ORDER - 1n)) + 1n;
  // From a copy of the base point: the library would first build a table for it, at the cost of many keys.
  const point = G2.Point.fromAffine(G2.Point.BASE.toAffine()).multiply(secret);
  const publicKey = point.toBytes(false);
  const sign = (message: Uint8Array, tag: string): Uint8Array =>
    scheme.sign(scheme.hash(message, tag), secret).toBytes(true);
  return {
    publicKey,
    id: blake2_256(publicKey),
    provePossession: () => sign(point.toBytes(true), POSSESSION_TAG),
    sign: (message) => sign(message, SIGNATURE_TAG),
  };
}

const devKeys = new Memo<string, BlsKey>(1000);

/** The development BLS key of a name. Its secret is public. */
export function devBlsKey(name: string): BlsKey {
  return devKeys.get(name, () => blsKey(fromText(`aa-devnet bls ${name}`)));
}

/**
 * Signs for a `bls_account`. The stub is a point of the group, so it is checked to the end.
 *
 *     const op = await bundler.prepare(fields, { signer: blsSigner(key) });
 */
export function blsSigner(key: BlsKey): Signer {
  const sign = (hash: Uint8Array): Uint8Array => concat(key.id, key.sign(hash));
  return {
    stubSignature: () => concat(key.id, G1.Point.BASE.toBytes(true)),
    sign,
    signDigest: sign,
  };
}
