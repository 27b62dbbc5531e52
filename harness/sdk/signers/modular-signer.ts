import { Struct, Vector } from 'scale-ts';
import { equalBytes } from '../../base/bytes';
import { InputError } from '../../base/errors';
import type { KeyPair } from '../../base/keys';
import { bytes } from '../../protocol/codecs';
import type { Signer } from '../signer';
import { stubKeySignature } from './key-signer';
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
  prove(hash: Uint8Array): Proof | Promise<Proof>;
}

const proofs = Vector(Struct({ publicKey: bytes, signature: bytes }));

export function keyProver(key: KeyPair): Prover {
  const { publicKey } = key;
  const stub = { publicKey, signature: stubKeySignature(key.scheme) };
  return { stub: () => stub, prove: (hash) => ({ publicKey, signature: key.sign(hash) }) };
}

/**
 * Signs with whichever of the passkeys the user picks. If the authenticator answers with yet
 * another, that answer is sent all the same, and the account refuses it.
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

/** Signs for a modular account: with enough of its owners, or with one session key. */
export function modularSigner(provers: readonly Prover[]): Signer {
  return {
    stubSignature: () => proofs.enc(provers.map((prover) => prover.stub())),
    async sign(hash) {
      const made: Proof[] = [];
      // One by one, since a browser shows one passkey prompt at a time.
      for (const prover of provers) made.push(await prover.prove(hash));
      return proofs.enc(made);
    },
  };
}
