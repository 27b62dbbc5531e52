// The browser's side of a passkey. The account's contract verifies what comes out of here.

import { checkKeys } from '../../base/arguments';
import { DevnetError } from '../../base/errors';
import { founderHandle } from '../accounts/passkey-account';
import { publicKeyOfSpki, rpIdHashOf, type Assertion, type Passkey } from './passkey';

export type PasskeyCredential = Passkey & { scheme: 'passkey' };

const ES256 = -7;

const view = (buffer: ArrayBuffer): Uint8Array => new Uint8Array(buffer);

function descriptors(passkeys: readonly Passkey[]): PublicKeyCredentialDescriptor[] {
  return passkeys.map(({ credentialId }) => ({ type: 'public-key', id: credentialId.slice() }));
}

function noPasskeysHere(cause?: unknown): DevnetError {
  return new DevnetError('Passkeys do not work at this address', {
    hint: `Browsers refuse them on an IP address or without HTTPS. Open http://localhost:${location.port} instead.`,
    cause,
  });
}

function promptError(cause: unknown): unknown {
  switch (cause instanceof DOMException && cause.name) {
    // For privacy, a browser does not tell a closed prompt from a missing passkey.
    case 'NotAllowedError':
    case 'AbortError':
      return new DevnetError('The passkey prompt was cancelled', {
        hint: 'Nothing was signed or changed. Try again and confirm on your device. If the passkey is lost, your guardians can recover the account.',
        cause,
      });
    case 'InvalidStateError':
      return new DevnetError('This device already has a passkey for the account', {
        hint: 'Try again, and pick another device or a security key in the prompt.',
        cause,
      });
    case 'SecurityError':
      return noPasskeysHere(cause);
    default:
      return cause;
  }
}

async function prompt(
  ask: (credentials: CredentialsContainer) => Promise<Credential | null>,
): Promise<PublicKeyCredential> {
  if (typeof window === 'undefined') {
    throw new DevnetError('Only a browser can prompt for a passkey', {
      hint: 'In Node, use devPasskey(name), or give an "authenticator".',
    });
  }
  if (!('PublicKeyCredential' in window)) throw noPasskeysHere();
  try {
    return (await ask(navigator.credentials)) as PublicKeyCredential;
  } catch (error) {
    throw promptError(error);
  }
}

export interface CreatePasskeyOptions {
  /** Comes back with every assertion, and leads to the account. By default it starts a new one. */
  handle?: Uint8Array | undefined;
  /** What the browser's list of passkeys shows. */
  name: string;
  /** A second passkey on a device that holds one of these would be no backup. */
  besides?: readonly Passkey[];
}

/**
 * Has the browser make a passkey for this site.
 *
 *     const account = await client.modularAccount({ owners: [await createPasskey({ name: 'Ada' })] });
 */
export async function createPasskey(options: CreatePasskeyOptions): Promise<PasskeyCredential> {
  checkKeys(options, ['name', 'handle', 'besides']);
  const { handle = founderHandle(), name, besides = [] } = options;
  const { rawId, response } = await prompt((credentials) =>
    credentials.create({
      publicKey: {
        rp: { id: location.hostname, name: location.hostname },
        user: { id: handle.slice(), name, displayName: name },
        challenge: crypto.getRandomValues(new Uint8Array(32)),
        pubKeyCredParams: [{ type: 'public-key', alg: ES256 }],
        authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
        excludeCredentials: descriptors(besides),
      },
    }),
  );
  const spki = (response as AuthenticatorAttestationResponse).getPublicKey();
  return {
    scheme: 'passkey',
    publicKey: publicKeyOfSpki(view(spki ?? new ArrayBuffer(0))),
    rpIdHash: rpIdHashOf(location.hostname),
    requiresVerification: true,
    credentialId: view(rawId),
  };
}

/**
 * Has the user approve a challenge with one of these passkeys or, given none, with any.
 *
 *     const prover = passkeyProver([passkey], askPasskey);
 */
export async function askPasskey(
  challenge: Uint8Array,
  allowed: readonly Passkey[],
): Promise<Assertion> {
  const answer = await prompt((credentials) =>
    credentials.get({
      publicKey: {
        rpId: location.hostname,
        challenge: challenge.slice(),
        allowCredentials: descriptors(allowed),
        userVerification: 'required',
      },
    }),
  );
  const response = answer.response as AuthenticatorAssertionResponse;
  return {
    credentialId: view(answer.rawId),
    authenticatorData: view(response.authenticatorData),
    clientDataJSON: view(response.clientDataJSON),
    signature: view(response.signature),
    userHandle: response.userHandle ? view(response.userHandle) : undefined,
  };
}
