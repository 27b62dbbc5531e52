import type * as z from 'zod';
import { toHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import type { KeyPair, KeyScheme } from '../../base/keys';
import { flag, mapping, oneOf, within } from '../../options/options';
import type { Value } from '../../scale/types';
import type { Signer } from '../../sdk/signer';
import { inExtension } from '../../sdk/signers/extension-key';
import { encodeKey, keySigner } from '../../sdk/signers/key-signer';
import type { KindContext } from './kind';

/** The schemes that the pallet has a host function for. */
export const scheme = oneOf(['sr25519', 'ecdsa']);

export const keySigning = mapping({
  extension: flag.describe('Keys sign as a browser extension does: a text, inside <Bytes>'),
}).partial();

export function signerOfKey(key: KeyPair, { extension }: z.output<typeof keySigning>): Signer {
  return keySigner(extension ? inExtension(key) : key);
}

/** A key as the argument where the contracts' `Key` is due. */
export function keyArgument(key: KeyPair): Value {
  const [tag] = encodeKey(key);
  return { [tag === 0 ? 'Sr25519' : 'Ecdsa']: toHex(key.publicKey) };
}

/** Refuses any number of `signers` but one. */
export function soleSignerName(signers: readonly string[], context: KindContext): string {
  const [name] = signers;
  if (name === undefined || signers.length > 1) {
    throw new InputError(`${context.name} takes one signer, not ${signers.length}`, {
      path: ['signers'],
      hint: 'Name one key, or leave "signers" out for the owner to sign.',
    });
  }
  return name;
}

/** The key that an operation's `signers` names, for an account that takes one signature. */
export function soleSigner(
  signers: readonly string[] | undefined,
  context: KindContext,
  keyScheme?: KeyScheme,
): KeyPair | undefined {
  if (!signers) return undefined;
  const name = soleSignerName(signers, context);
  return within(['signers', 0], () => context.key(name, keyScheme));
}
