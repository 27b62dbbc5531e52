import { bool, Bytes, Enum, enhanceCodec, Struct, type Codec } from 'scale-ts';
import { bytes } from '../../protocol/codecs';
import type { Passkey } from '../signers/passkey';

/** An owner or a session key of a modular account. A `KeyPair` has these fields too. */
export type Credential =
  | { readonly scheme: 'sr25519' | 'ecdsa' | 'ed25519'; readonly publicKey: Uint8Array }
  | ({ readonly scheme: 'passkey' } & Passkey);

/** scale-ts knows neither `readonly` nor optional fields. */
export function as<Value>(codec: unknown): Codec<Value> {
  return codec as Codec<Value>;
}

const keyOfSize = (size: number): Codec<{ publicKey: Uint8Array }> =>
  Struct({ publicKey: Bytes(size) });

const taggedCredential = Enum({
  sr25519: keyOfSize(32),
  ecdsa: keyOfSize(33),
  passkey: Struct({
    publicKey: Bytes(64),
    rpIdHash: Bytes(32),
    requiresVerification: bool,
    credentialId: bytes,
  }),
  ed25519: keyOfSize(32),
});

export const credential = enhanceCodec(
  as<{ tag: Credential['scheme']; value: Omit<Credential, 'scheme'> }>(taggedCredential),
  (value: Credential) => ({ tag: value.scheme, value }),
  ({ tag, value }) => ({ scheme: tag, ...value }) as Credential,
);
