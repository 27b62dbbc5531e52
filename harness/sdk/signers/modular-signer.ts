import { Struct, Vector } from 'scale-ts';
import { concat, equalBytes } from '../../base/bytes';
import { InputError } from '../../base/errors';
import type { KeyPair } from '../../base/keys';
import { bytes, u64 } from '../../protocol/codecs';
import type { Signer } from '../signer';
import type { ExtensionKey, Purpose } from './extension-key';
import { signWith, stubOf } from './key-signer';
import {
  encodeAssertion,
  recoverPublicKeys,
  stubAssertion,
  type Authenticator,
  type Passkey,
} from './passkey';

/** One credential's part of a modular account's signature. */
export interface Proof {
  readonly publicKey: Uint8Array;
  readonly signature: Uint8Array;
}

/** One owner, or a session key, that is ready to sign. */
export interface Prover {
  stub(): Proof;
  /** The purpose is by default an operation. */
  prove(hash: Uint8Array, purpose?: Purpose): Proof | Promise<Proof>;
}

const proofs = Vector(Struct({ publicKey: bytes, signature: bytes }));

/**
 * Signs for a modular account with a key, which may be in a browser extension.
 *
 *     const signer = modularSigner([keyProver(bob), keyProver(dave)]);
 */
export function keyProver(key: KeyPair | ExtensionKey): Prover {
  const { publicKey } = key;
  const stub = { publicKey, signature: stubOf(key) };
  return {
    stub: () => stub,
    prove(hash, purpose = 'operation') {
      const made = signWith(key, purpose, hash);
      const proofOf = (signature: Uint8Array): Proof => ({ publicKey, signature });
      return made instanceof Promise ? made.then(proofOf) : proofOf(made);
    },
  };
}

/**
 * Signs with whichever of the passkeys the user picks. If the authenticator answers with yet
 * another, that answer is sent all the same, and the account refuses it.
 *
 *     const eitherOne = account.signingWith(passkeyProver([phone, laptop], askPasskey));
 */
export function passkeyProver(passkeys: readonly Passkey[], authenticator: Authenticator): Prover {
  const [first] = passkeys;
  if (!first) throw new InputError('There is no passkey to sign with');
  return {
    stub: () => ({ publicKey: first.publicKey, signature: stubAssertion(first) }),
    async prove(hash) {
      const assertion = await authenticator(hash, passkeys);
      const used = passkeys.find((it) => equalBytes(it.credentialId, assertion.credentialId));
      const possible = used ? [] : recoverPublicKeys(assertion);
      const { publicKey } =
        used ??
        passkeys.find((it) => possible.some((key) => equalBytes(key, it.publicKey))) ??
        first;
      return { publicKey, signature: encodeAssertion(assertion) };
    },
  };
}

export interface ModularSignerOptions {
  /**
   * For a session whose limits renew: the chain's time in milliseconds. Validation may not read
   * the clock, so the signature says which period it is for.
   */
  readonly now?: (() => number | Promise<number>) | undefined;
}

/**
 * Signs for a modular account: with enough of its owners, or with one session key.
 *
 *     const signer = modularSigner([keyProver(sessionKey)]);
 */
export function modularSigner(
  provers: readonly Prover[],
  { now }: ModularSignerOptions = {},
): Signer {
  async function prove(hash: Uint8Array, purpose: Purpose): Promise<Uint8Array> {
    const made: Proof[] = [];
    // One by one, since a browser shows one passkey prompt at a time.
    for (const prover of provers) made.push(await prover.prove(hash, purpose));
    return proofs.enc(made);
  }
  const dated = (signature: Uint8Array): Uint8Array | Promise<Uint8Array> =>
    now
      ? Promise.resolve(now()).then((time) => concat(signature, u64.enc(BigInt(time))))
      : signature;
  return {
    stubSignature: () => dated(proofs.enc(provers.map((prover) => prover.stub()))),
    sign: async (hash) => dated(await prove(hash, 'operation')),
    signDigest: (digest) => prove(digest, 'message'),
  };
}
