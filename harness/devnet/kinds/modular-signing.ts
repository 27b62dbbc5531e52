import type * as z from 'zod';
import type { KeyPair } from '../../base/keys';
import { lazy } from '../../base/lazy';
import {
  anyValue,
  byName,
  bytes,
  flag,
  listOf,
  mapping,
  oneOf,
  text,
  timeOffset,
} from '../../options/options';
import type { Signer } from '../../sdk/signer';
import { inExtension } from '../../sdk/signers/extension-key';
import type { Prover } from '../../sdk/signers/modular-signer';
import type { SoftwarePasskey } from '../../sdk/signers/software-passkey';
import { keySigning } from './key-option';

type Credential = KeyPair | SoftwarePasskey;

const modular = lazy(
  () =>
    require('../../sdk/signers/modular-signer') as typeof import('../../sdk/signers/modular-signer'),
);

/** Ways to sign that a real wallet or authenticator may take, or that an account must refuse. */
export const signing = mapping({
  ...keySigning.shape,
  challenge: bytes.describe("Signs this in place of the operation's hash"),
  claims: listOf(text).describe('The key that each signer claims to be, for testing a refusal'),
  time: timeOffset.describe('The time that a session key states, as an offset from now'),
  type: text.describe("A passkey's client data has this type; by default webauthn.get"),
  rpId: text.describe('A passkey signs for this relying party'),
  userPresent: flag.describe("A passkey's UP flag; by default true"),
  userVerified: flag.describe("A passkey's UV flag; by default true"),
  backupEligible: flag.describe("A passkey's BE flag; by default false"),
  backedUp: flag.describe("A passkey's BS flag; by default false"),
  s: oneOf(['high', 'low']).describe("Which form a passkey's signature has"),
  clientData: byName(anyValue).describe("More members of a passkey's client data"),
  extensions: bytes.describe("Extension data at the end of a passkey's authenticator data"),
}).partial();

type Signing = z.output<typeof signing>;

function proverOf(credential: Credential, options: Signing, claimed = credential): Prover {
  const { keyProver, passkeyProver } = modular();
  const prover =
    'scheme' in credential
      ? keyProver(options.extension ? inExtension(credential) : credential)
      : passkeyProver([credential], (challenge) => credential.assert(challenge, options));
  const { publicKey } = claimed;
  return {
    stub: () => ({ ...prover.stub(), publicKey }),
    prove: async (hash, purpose) => ({
      ...(await prover.prove(options.challenge ?? hash, purpose)),
      publicKey,
    }),
  };
}

export function signerOf(
  signers: Credential[],
  claims: Credential[],
  options: Signing,
  now: (() => Promise<number>) | undefined,
): Signer {
  const provers = signers.map((signer, index) => proverOf(signer, options, claims[index]));
  return modular().modularSigner(provers, { now });
}
