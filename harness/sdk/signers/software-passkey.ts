import { p256 } from '@noble/curves/nist';
import { base64urlnopad } from '@scure/base';
import { concat, fromText, NO_BYTES } from '../../base/bytes';
import { sha2_256 } from '../../base/hash';
import { digestOf, rpIdHashOf, type Assertion, type Passkey } from './passkey';

/** How a software passkey answers, where that differs from a browser whose user is verified. */
export interface AssertionOptions {
  type?: string | undefined;
  /** Signs this in place of what was asked. */
  challenge?: Uint8Array | undefined;
  rpId?: string | undefined;
  userPresent?: boolean | undefined;
  userVerified?: boolean | undefined;
  backupEligible?: boolean | undefined;
  backedUp?: boolean | undefined;
  /** Which of the signature's two forms to send; by default whichever comes out. */
  s?: 'high' | 'low' | undefined;
  /** More members of the client data, or other values for `origin` and `crossOrigin`. */
  clientData?: Readonly<Record<string, unknown>> | undefined;
  /** What follows the counter in the authenticator data. */
  extensions?: Uint8Array | undefined;
}

/** A passkey whose secret is in memory: for tests, not for funds. */
export interface SoftwarePasskey extends Passkey {
  assert(challenge: Uint8Array, options?: AssertionOptions): Assertion;
}

export interface SoftwarePasskeyOptions {
  rpId?: string | undefined;
  requiresVerification?: boolean | undefined;
  userHandle?: Uint8Array | undefined;
}

const FLAGS = { present: 0x01, verified: 0x04, eligible: 0x08, backedUp: 0x10, extended: 0x80 };

/** Synced passkeys leave the counter at zero. */
const COUNTER = new Uint8Array(4);

function flagsOf(options: AssertionOptions): number {
  const { userPresent = true, userVerified = true, backupEligible, backedUp, extensions } = options;
  return (
    (userPresent ? FLAGS.present : 0) |
    (userVerified ? FLAGS.verified : 0) |
    (backupEligible ? FLAGS.eligible : 0) |
    (backedUp ? FLAGS.backedUp : 0) |
    (extensions?.length ? FLAGS.extended : 0)
  );
}

function sign(digest: Uint8Array, secret: Uint8Array, form: AssertionOptions['s']): Uint8Array {
  const signature = p256.sign(digest, secret, { lowS: false });
  if (!form || signature.hasHighS() === (form === 'high')) return signature.toBytes('der');
  return new p256.Signature(signature.r, p256.Point.Fn.neg(signature.s)).toBytes('der');
}

/** `secret` is a P-256 scalar of 32 bytes. The relying party is `localhost` unless it is given. */
export function softwarePasskey(
  secret: Uint8Array,
  { rpId = 'localhost', requiresVerification = true, userHandle }: SoftwarePasskeyOptions = {},
): SoftwarePasskey {
  const publicKey = p256.getPublicKey(secret, false).slice(1);
  const credentialId = sha2_256(publicKey).slice(0, 16);
  const assert = (challenge: Uint8Array, options: AssertionOptions = {}): Assertion => {
    const party = options.rpId ?? rpId;
    const clientData = {
      type: options.type ?? 'webauthn.get',
      challenge: base64urlnopad.encode(options.challenge ?? challenge),
      origin: `https://${party}`,
      crossOrigin: false,
      ...options.clientData,
    };
    const signed = {
      authenticatorData: concat(
        rpIdHashOf(party),
        Uint8Array.of(flagsOf(options)),
        COUNTER,
        options.extensions ?? NO_BYTES,
      ),
      clientDataJSON: fromText(JSON.stringify(clientData)),
    };
    const signature = sign(digestOf(signed), secret, options.s);
    return { ...signed, signature, credentialId, userHandle };
  };
  return { publicKey, rpIdHash: rpIdHashOf(rpId), requiresVerification, credentialId, assert };
}

/**
 * The development passkey of a name. Its secret is public.
 *
 *     const account = await client.modularAccount({ owners: [devPasskey('phone')] });
 */
export function devPasskey(name: string, options?: SoftwarePasskeyOptions): SoftwarePasskey {
  return softwarePasskey(sha2_256(fromText(`aa-devnet passkey ${name}`)), options);
}
