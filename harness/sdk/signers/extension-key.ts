// Keys in a Polkadot browser extension, which wraps whatever it signs in <Bytes>.

import { concat, fromHex, fromText, toHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import type { KeyPair } from '../../base/keys';

export interface ExtensionKey extends Pick<KeyPair, 'scheme' | 'publicKey'> {
  /** Has the extension sign a text, and gives the signature as bytes or in hex. */
  signRaw(text: string): Uint8Array | string | Promise<Uint8Array | string>;
}

/** The `signer` that an extension injects. */
export interface ExtensionSigner {
  signRaw?(payload: {
    address: string;
    data: string;
    type: 'bytes';
  }): Promise<{ signature: string }>;
}

/** Has an extension sign texts with the key of one of its accounts. */
export function textSigner(
  signer: ExtensionSigner,
  address: string,
): (text: string) => Promise<string> {
  const signRaw = signer.signRaw?.bind(signer);
  if (!signRaw) throw new InputError('This extension cannot sign messages: it has no signRaw');
  return async (text) =>
    (await signRaw({ address, data: toHex(fromText(text)), type: 'bytes' })).signature;
}

/** What the extension shows its user. A bare hash could pass for a login challenge. */
const PROMPTS = {
  operation: 'Let my smart account act and spend: operation ',
  message: 'Sign a message as my smart account: ',
};

export type Purpose = keyof typeof PROMPTS;

/** Tells the account that the text was signed, not the bare hash. */
export function marked(signature: Uint8Array): Uint8Array {
  return concat(signature, Uint8Array.of(1));
}

export async function signInExtension(
  key: ExtensionKey,
  purpose: Purpose,
  hash: Uint8Array,
): Promise<Uint8Array> {
  const answer = await key.signRaw(PROMPTS[purpose] + toHex(hash));
  const signature = typeof answer === 'string' ? fromHex(answer) : answer;
  const size = key.scheme === 'ecdsa' ? 65 : 64;
  // A `MultiSignature` has its scheme in front.
  if (signature.length === size || signature.length === size + 1) {
    return marked(signature.subarray(-size));
  }
  throw new InputError(`An ${key.scheme} signature has ${size} bytes, not ${signature.length}`, {
    hint: "Check the key's scheme, and return the field `signature` of the extension's answer.",
  });
}

/**
 * A key pair that signs as an extension would, for tests.
 *
 *     const account = await client.simpleAccount({ owner: inExtension(devKey('bob')) });
 */
export function inExtension(pair: KeyPair): ExtensionKey {
  const { scheme, publicKey } = pair;
  return { scheme, publicKey, signRaw: (text) => pair.sign(fromText(`<Bytes>${text}</Bytes>`)) };
}
