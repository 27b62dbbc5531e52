// Messages that an account signs outside any operation.

import { addressBytes, type Address } from '../base/address';
import { checkBytes } from '../base/arguments';
import { concat, fromText } from '../base/bytes';
import { InputError } from '../base/errors';
import { blake2_256 } from '../base/hash';
import { bytes, messageInput, selectorOf } from './codecs';

export interface AccountMessage {
  readonly entryPoint: Address;
  readonly account: Address;
  /** The 32-byte hash of whatever is signed. */
  readonly hash: Uint8Array;
}

function checked(hash: Uint8Array): Uint8Array {
  if (hash.length === 32) return hash;
  throw new InputError(`A message's hash has 32 bytes, not ${hash.length}`, {
    path: ['hash'],
    hint: 'Hash the message first, with blake2-256 for one.',
  });
}

/**
 * The 32 bytes that stand for a text or for bytes, in `is_valid_signature`.
 *
 *     const isValid = await wallet.query.isValidSignature(hashMessage('Log in'), signature);
 */
export function hashMessage(message: string | Uint8Array): Uint8Array {
  return blake2_256(
    typeof message === 'string' ? fromText(message) : checkBytes(message, ['message']),
  );
}

/**
 * What the owners sign. It is no operation's hash, and no other account's or chain's.
 *
 *     const digest = messageDigest({ entryPoint, account, hash: hashMessage('Log in') });
 */
export function messageDigest({ entryPoint, account, hash }: AccountMessage): Uint8Array {
  const domain = fromText('AccountMessage/v1');
  return blake2_256(concat(domain, addressBytes(entryPoint), addressBytes(account), checked(hash)));
}

/**
 * The input with which to ask an account. Its answer is yes only if the output is `0x0001`.
 *
 *     const input = encodeIsValidSignature(hashMessage('Log in'), signature);
 */
export function encodeIsValidSignature(hash: Uint8Array, signature: Uint8Array): Uint8Array {
  const selector = selectorOf('MessageSigner::is_valid_signature');
  return messageInput(selector, checked(hash), bytes.enc(signature));
}
