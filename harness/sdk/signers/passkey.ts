import { p256 } from '@noble/curves/nist';
import { Bytes, Struct } from 'scale-ts';
import { concat, equalBytes, fromText } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { sha2_256 } from '../../base/hash';
import { bytes } from '../../protocol/codecs';

/** A WebAuthn ES256 credential, as an account stores it. */
export interface Passkey {
  /** A P-256 point: x and then y, 64 bytes. */
  readonly publicKey: Uint8Array;
  readonly rpIdHash: Uint8Array;
  /** Whether a touch is too little, and the authenticator must ask for a PIN or a biometric. */
  readonly requiresVerification: boolean;
  /** For `allowCredentials`; at most 256 bytes. */
  readonly credentialId: Uint8Array;
}

/** What `navigator.credentials.get` returns, as bytes. */
export interface Assertion {
  /** The credential's `rawId`. */
  readonly credentialId: Uint8Array;
  readonly authenticatorData: Uint8Array;
  readonly clientDataJSON: Uint8Array;
  /** In DER, as authenticators send it. */
  readonly signature: Uint8Array;
  readonly userHandle?: Uint8Array | undefined;
}

/** Has a user approve the challenge, with one of these passkeys or, given none, with any. */
export type Authenticator = (
  challenge: Uint8Array,
  allowed: readonly Passkey[],
) => Assertion | Promise<Assertion>;

const POINT_SIZE = 64;

/** Room for what a browser may add to the client data, and an authenticator to its own. */
const STUB_CLIENT_DATA_SIZE = 384;
const STUB_AUTHENTICATOR_DATA_SIZE = 64;
const PRESENT_AND_VERIFIED = 0x05;

const assertionCodec = Struct({
  authenticatorData: bytes,
  clientDataJSON: bytes,
  signature: Bytes(64),
});

/**
 * The hash by which a passkey is bound to its site.
 *
 *     const rpIdHash = rpIdHashOf(location.hostname);
 */
export function rpIdHashOf(rpId: string): Uint8Array {
  return sha2_256(fromText(rpId));
}

/**
 * The public key in what `AuthenticatorAttestationResponse.getPublicKey` returns.
 *
 *     const publicKey = publicKeyOfSpki(new Uint8Array(response.getPublicKey()));
 */
export function publicKeyOfSpki(spki: Uint8Array): Uint8Array {
  const point = spki.slice(-POINT_SIZE - 1);
  if (p256.utils.isValidPublicKey(point, false)) return point.slice(1);
  throw new InputError('The passkey is not a P-256 key', {
    hint: 'Create it with pubKeyCredParams: [{ type: "public-key", alg: -7 }].',
  });
}

/** The SHA-256 digest that an authenticator signs. */
export function digestOf(
  parts: Pick<Assertion, 'authenticatorData' | 'clientDataJSON'>,
): Uint8Array {
  return sha2_256(concat(parts.authenticatorData, sha2_256(parts.clientDataJSON)));
}

function signatureOf(assertion: Assertion): ReturnType<typeof p256.Signature.fromBytes> {
  try {
    return p256.Signature.fromBytes(assertion.signature, 'der');
  } catch (cause) {
    throw new InputError("The assertion's signature is not ES256 in DER", { cause });
  }
}

/** An assertion as the contract reads it. Its `s` stays high or low, as it came. */
export function encodeAssertion(assertion: Assertion): Uint8Array {
  return assertionCodec.enc({ ...assertion, signature: signatureOf(assertion).toBytes('compact') });
}

/** A wrong assertion that is no smaller than a real one, and takes as much weight to check. */
export function stubAssertion(passkey: Passkey): Uint8Array {
  const authenticatorData = new Uint8Array(STUB_AUTHENTICATOR_DATA_SIZE);
  authenticatorData.set([...passkey.rpIdHash, PRESENT_AND_VERIFIED]);
  return assertionCodec.enc({
    authenticatorData,
    clientDataJSON: new Uint8Array(STUB_CLIENT_DATA_SIZE),
    signature: new Uint8Array(64).fill(0x55),
  });
}

/**
 * The public keys that would have made all of these assertions. A browser tells the key only when
 * it creates a passkey; one assertion narrows it down to two, and a second one to the right one.
 */
export function recoverPublicKeys(first: Assertion, ...others: Assertion[]): Uint8Array[] {
  const [keys = [], ...otherKeys] = [first, ...others].map(candidateKeys);
  return keys.filter((key) => otherKeys.every((list) => list.some((it) => equalBytes(it, key))));
}

function candidateKeys(assertion: Assertion): Uint8Array[] {
  const signature = signatureOf(assertion);
  return [0, 1].flatMap((bit) => {
    try {
      const point = signature.addRecoveryBit(bit).recoverPublicKey(digestOf(assertion));
      return [point.toBytes(false).slice(-POINT_SIZE)];
    } catch {
      // No point has this `r`, so no key made the signature.
      return [];
    }
  });
}
