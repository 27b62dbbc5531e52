import { ed25519 } from '@noble/curves/ed25519';
import { secp256k1 } from '@noble/curves/secp256k1';
import { concat, equalBytes } from '../../base/bytes';
import { runCrypto } from '../../base/crypto';
import { blake2_256 } from '../../base/hash';
import { Memo } from '../../base/memo';
import { ScaleReader } from '../../scale/reader';
import { isStackOverflow } from '../errors';
import { toKey } from '../key';
import type { Host, HostFunctions } from './host';

type Verifier = (signature: Uint8Array, message: Uint8Array, publicKey: Uint8Array) => boolean;

/** The variants of sp-io's `EcdsaVerifyError`. */
const BAD_RS = 0;
const BAD_V = 1;
const BAD_SIGNATURE = 2;

/** What an r or an s beyond the group's order is. The first versions of the functions reduce it. */
type Overflow = 'refused' | 'reduced';

/** The signer's compressed key, or the index of the error. */
function recover(signature: Uint8Array, hash: Uint8Array, overflow: Overflow): Uint8Array | number {
  const v = signature[64] ?? 0;
  const id = v > 26 ? v - 27 : v;
  if (id > 3) return BAD_V;
  const reader = new ScaleReader(signature.slice(0, 64).reverse());
  const [s, r, order] = [reader.unsigned(32), reader.unsigned(32), secp256k1.CURVE.n];
  if (overflow === 'refused' && (r >= order || s >= order)) return BAD_RS;
  try {
    return new secp256k1.Signature(r % order, s % order, id).recoverPublicKey(hash).toBytes(true);
  } catch (error) {
    if (isStackOverflow(error)) throw error;
    return BAD_SIGNATURE;
  }
}

const verifySr25519: Verifier = (signature, message, publicKey) =>
  runCrypto('sr25519_verify', 1, signature, publicKey, message)[0] === 1;

const verifyEcdsa =
  (overflow: Overflow, hash = blake2_256): Verifier =>
  (signature, message, publicKey) => {
    const signer = (signature[64] ?? 0) > 3 ? BAD_V : recover(signature, hash(message), overflow);
    return typeof signer !== 'number' && equalBytes(signer, publicKey);
  };

// One operation's signatures are checked in its simulation, its block and its replay.
const verdicts = new Memo<string, boolean>(4096);
const signers = new Memo<string, Uint8Array | number>(4096);

const idOf = (
  scheme: string,
  signature: Uint8Array,
  message: Uint8Array,
  publicKey: Uint8Array,
): string => scheme + toKey(blake2_256(concat(signature, publicKey, message)));

/** Far more than the blocks that a chain can still replay. */
const MAX_VOUCHED = 100_000;
const vouched = new Set<string>();

/** Makes this one sr25519 signature of this one message valid in this process. It is a cheat. */
export const vouchFor: (...signed: Parameters<Verifier>) => void = (...signed) => {
  const [oldest = ''] = vouched;
  if (vouched.size >= MAX_VOUCHED) vouched.delete(oldest);
  vouched.add(idOf('sr25519', ...signed));
};

export function signatureFunctions(host: Host): HostFunctions {
  const verifier =
    (scheme: string, signatureLength: number, keyLength: number, verify: Verifier) =>
    (signatureAt: number, messageAt: bigint | number, keyAt: number): number => {
      const signature = host.heap.at(signatureAt, signatureLength);
      const message =
        typeof messageAt === 'bigint' ? host.heap.view(messageAt) : host.heap.at(messageAt, 32);
      const publicKey = host.heap.at(keyAt, keyLength);
      const id = idOf(scheme, signature, message, publicKey);
      if (vouched.has(id)) return 1;
      const valid = verdicts.get(id, () => {
        try {
          return verify(signature, message, publicKey);
        } catch (error) {
          if (isStackOverflow(error)) throw error;
          // The libraries throw on bytes that are no point or scalar.
          return false;
        }
      });
      return Number(valid);
    };

  const recoverer =
    (form: 'compressed' | 'full', overflow: Overflow) => (signatureAt: number, hashAt: number) => {
      const [signature, hash] = [host.heap.at(signatureAt, 65), host.heap.at(hashAt, 32)];
      const id = overflow + toKey(signature) + toKey(hash);
      const signer = signers.get(id, () => recover(signature, hash, overflow));
      if (typeof signer === 'number') return host.heap.putSlice(Uint8Array.of(1, signer));
      const key =
        form === 'full' ? secp256k1.Point.fromBytes(signer).toBytes(false).subarray(1) : signer;
      return host.heap.putSlice(Uint8Array.of(0), key);
    };

  const verifiers = {
    sr25519: verifier('sr25519', 64, 32, verifySr25519),
    ed25519: verifier('ed25519', 64, 32, ed25519.verify),
    ecdsa: verifier('ecdsa', 65, 33, verifyEcdsa('reduced')),
  };

  // A node no longer batches: it verifies at once, and remembers whether all were valid.
  let isBatchValid = true;
  const batched =
    (verify: (typeof verifiers)['ecdsa']): typeof verify =>
    (...args) => {
      const verdict = verify(...args);
      isBatchValid &&= verdict === 1;
      return verdict;
    };

  return {
    // On a node this version also takes the signatures of schnorrkel 0.1, which no wallet makes.
    ext_crypto_sr25519_verify_version_1: verifiers.sr25519,
    ext_crypto_sr25519_verify_version_2: verifiers.sr25519,
    ext_crypto_ed25519_verify_version_1: verifiers.ed25519,
    ext_crypto_ecdsa_verify_version_1: verifiers.ecdsa,
    ext_crypto_ecdsa_verify_version_2: verifier('strict', 65, 33, verifyEcdsa('refused')),
    ext_crypto_ecdsa_verify_prehashed_version_1: verifier(
      'prehashed',
      65,
      33,
      verifyEcdsa('refused', (hash) => hash),
    ),
    ext_crypto_secp256k1_ecdsa_recover_version_1: recoverer('full', 'reduced'),
    ext_crypto_secp256k1_ecdsa_recover_version_2: recoverer('full', 'refused'),
    ext_crypto_secp256k1_ecdsa_recover_compressed_version_1: recoverer('compressed', 'reduced'),
    ext_crypto_secp256k1_ecdsa_recover_compressed_version_2: recoverer('compressed', 'refused'),

    ext_crypto_start_batch_verify_version_1: () => void (isBatchValid = true),
    ext_crypto_sr25519_batch_verify_version_1: batched(verifiers.sr25519),
    ext_crypto_ed25519_batch_verify_version_1: batched(verifiers.ed25519),
    ext_crypto_ecdsa_batch_verify_version_1: batched(verifiers.ecdsa),
    ext_crypto_finish_batch_verify_version_1: () => Number(isBatchValid),
  };
}
