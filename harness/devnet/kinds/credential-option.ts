// How a scenario names what signs: `bob`, `ecdsa:bob`, `ed25519:bob`, `passkey:laptop` or `bls:bob`.
// Passkeys and BLS keys need no declaration, since each name has one.

import { toHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import type { KeyPair } from '../../base/keys';
import { lazy } from '../../base/lazy';
import { Memo } from '../../base/memo';
import { describeInput, suggest } from '../../base/text';
import type { Value } from '../../scale/types';
import type { BlsKey } from '../../sdk/signers/bls-signer';
import type { SoftwarePasskey, SoftwarePasskeyOptions } from '../../sdk/signers/software-passkey';
import { keyArgument } from './key-option';
import type { KindContext } from './kind';

type Keys = Pick<KindContext, 'key'>;
export type PasskeyOptions = Pick<SoftwarePasskeyOptions, 'rpId' | 'requiresVerification'>;

const PREFIXES = ['sr25519', 'ecdsa', 'ed25519', 'passkey', 'bls'] as const;

export const bls = lazy(
  () => require('../../sdk/signers/bls-signer') as typeof import('../../sdk/signers/bls-signer'),
);
const software = lazy(
  () =>
    require('../../sdk/signers/software-passkey') as typeof import('../../sdk/signers/software-passkey'),
);

const blsKeys = new Memo<string, BlsKey>(1_000);
const passkeys = new Memo<string, SoftwarePasskey>(1_000);

function split(text: string): { prefix?: (typeof PREFIXES)[number]; name: string } {
  const [, given, name = ''] = /^([^:]*):(.*)$/s.exec(text) ?? [];
  if (given === undefined) return { name: text };
  const prefix = PREFIXES.find((known) => known === given);
  if (prefix && name) return { prefix, name };
  throw new InputError(`${describeInput(text)} names no key`, {
    hint: prefix ? `Write a name after "${prefix}:".` : suggest(given, PREFIXES),
  });
}

/** The BLS key of `bob` or `bls:bob`. */
export function blsKeyOf(text: string): BlsKey {
  const { prefix = 'bls', name } = split(text);
  if (prefix === 'bls') return blsKeys.get(name, () => bls().devBlsKey(name));
  throw new InputError(`${describeInput(text)} is not a BLS key`, { hint: `Write "${name}".` });
}

/** A key or passkey that can own a modular account. */
export function credentialOf(
  text: string,
  keys: Keys,
  options: PasskeyOptions = {},
): KeyPair | SoftwarePasskey {
  const { prefix, name } = split(text);
  if (prefix === 'bls') {
    throw new InputError('A BLS key can only own an account of kind "bls"', {
      hint: `Write "${name}", "ecdsa:${name}" or "passkey:${name}".`,
    });
  }
  if (prefix !== 'passkey') return keys.key(name, prefix);
  const id = JSON.stringify([name, options.rpId, options.requiresVerification]);
  return passkeys.get(id, () => software().devPasskey(name, options));
}

/** The argument where the modular account's `Credential` is due. */
export function credentialValue(key: KeyPair | SoftwarePasskey): Value {
  if ('scheme' in key) {
    return key.scheme === 'ed25519' ? { Ed25519: toHex(key.publicKey) } : keyArgument(key);
  }
  return {
    Passkey: {
      public_key: toHex(key.publicKey),
      rp_id_hash: toHex(key.rpIdHash),
      requires_verification: key.requiresVerification,
      credential_id: toHex(key.credentialId),
    },
  };
}

/** A key as an argument: a `Key` or `Credential` of the shipped contracts, or a BLS key's id. */
export function keyValue(text: string, keys: Keys): Value {
  if (split(text).prefix === 'bls') return toHex(blsKeyOf(text).id);
  return credentialValue(credentialOf(text, keys));
}
