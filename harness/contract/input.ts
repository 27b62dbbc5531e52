import { concat, fromHex, toHex } from '../base/bytes';
import { tryDecode } from '../scale/decode';
import { encodeArguments } from '../scale/encode';
import type { AddressBook, Value } from '../scale/types';
import type { Message } from './abi';

export const SELECTOR_LENGTH = 4;

/**
 * A call's input: the selector, then the arguments, given by position or by name.
 *
 *     const data = encodeInput(message, { to: dave, value: 40n, data: '0x' });
 */
export function encodeInput(message: Message, args?: unknown, book?: AddressBook): Uint8Array {
  return concat(fromHex(message.selector), encodeArguments(message.args, args, book));
}

/**
 * Which of an ABI's messages or constructors an input calls.
 * `args` is `undefined` if the rest of the input does not fit it.
 *
 *     const { message, args } = decodeInput(abi.messages, call.data) ?? {};
 */
export function decodeInput(
  candidates: readonly Message[],
  input: Uint8Array,
): { message: Message; args: Value | undefined } | undefined {
  const selector = toHex(input.subarray(0, SELECTOR_LENGTH));
  const message = candidates.find((candidate) => candidate.selector === selector);
  return message && { message, args: tryDecode(message.args, input.subarray(SELECTOR_LENGTH)) };
}
