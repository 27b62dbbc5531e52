import { ed25519 } from '@noble/curves/ed25519';
import { secp256k1 } from '@noble/curves/secp256k1';
import { concat, equalBytes } from '../../base/bytes';
import { runCrypto } from '../../base/crypto';
import { blake2_256 } from '../../base/hash';
import { Memo } from '../../base/memo';
import { Reader } from '../../scale/reader';
import { toKey } from '../key';
import type { Host, HostFunctions } from './host';

type Verifier = (signature: Uint8Array, message: Uint8Array, publicKey: Uint8Array) => boolean;

/** The variants of sp-io's `EcdsaVerifyError`. */
const BAD_RS = 0;
const BAD_V = 1;
const BAD_SIGNATURE = 2;

/** The signer's compressed key, or the index of the error. */
function recover(signature: Uint8Array, hash: Uint8Array): Uint8Array | number {
  const v = signature[64] ?? 0;
  const id = v > 26 ? v - 27 : v;
  if (id > 3) return BAD_V;
  const reader = new Reader(signature.slice(0, 64).reverse());
  const [s, r] = [reader.unsigned(32), reader.unsigned(32)];
  if (r >= secp256k1.CURVE.n || s >= secp256k1.CURVE.n) return BAD_RS;
  try {
    return new secp256k1.Signature(r, s, id).recoverPublicKey(hash).toBytes(true);
  } catch {
    return BAD_SIGNATURE;
  }
}

const verifySr25519: Verifier = (signature, message, publicKey) =>
  runCrypto('sr25519_verify', 1, signature, publicKey, message)[0] === 1;

const verifyEcdsa: Verifier = (signature, message, publicKey) => {
  const signer = (signature[64] ?? 0) > 3 ? BAD_V : recover(signature, blake2_256(message));
  return typeof signer !== 'number' && equalBytes(signer, publicKey);
};

// One operation's signatures are checked in its simulation, its block and its replay.
const verdicts = new Memo<string, boolean>(4096);
const signers = new Memo<string, Uint8Array | number>(4096);

export function signatureFunctions(host: Host): HostFunctions {
  const verifier =
    (scheme: string, signatureLength: number, keyLength: number, verify: Verifier) =>
    (signatureAt: number, messageSlice: bigint, keyAt: number): number => {
      const signature = host.heap.at(signatureAt, signatureLength);
      const message = host.heap.view(messageSlice);
      const publicKey = host.heap.at(keyAt, keyLength);
      const id = scheme + toKey(blake2_256(concat(signature, publicKey, message)));
      const valid = verdicts.get(id, () => {
        try {
          return verify(signature, message, publicKey);
        } catch {
          // The libraries throw on bytes that are no point or scalar.
          return false;
        }
      });
      return Number(valid);
    };

  const recoverer = (form: 'compressed' | 'full') => (signatureAt: number, hashAt: number) => {
    const [signature, hash] = [host.heap.at(signatureAt, 65), host.heap.at(hashAt, 32)];
    const signer = signers.get(toKey(signature) + toKey(hash), () => recover(signature, hash));
    if (typeof signer === 'number') return host.heap.putSlice(Uint8Array.of(1, signer));
    const key =
      form === 'full' ? secp256k1.Point.fromBytes(signer).toBytes(false).subarray(1) : signer;
    return host.heap.putSlice(Uint8Array.of(0), key);
  };

  return {
    ext_crypto_sr25519_verify_version_2: verifier('sr25519', 64, 32, verifySr25519),
    ext_crypto_ed25519_verify_version_1: verifier('ed25519', 64, 32, ed25519.verify),
    ext_crypto_ecdsa_verify_version_2: verifier('ecdsa', 65, 33, verifyEcdsa),
    ext_crypto_secp256k1_ecdsa_recover_version_2: recoverer('full'),
    ext_crypto_secp256k1_ecdsa_recover_compressed_version_2: recoverer('compressed'),
  };
}
