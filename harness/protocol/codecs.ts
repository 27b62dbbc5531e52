import * as scale from 'scale-ts';
import { Bytes, Enum, Struct, _void, createCodec, enhanceCodec, type Codec } from 'scale-ts';
import { addressBytes, toAddress, type Address } from '../base/address';
import { concat, fromHex, fromText, toHex, type Hex } from '../base/bytes';
import { blake2_256 } from '../base/hash';
import { encodeInteger, withLength } from '../scale/primitives';

export const address: Codec<Address> = enhanceCodec(Bytes(32), addressBytes, toAddress);
export const hash: Codec<Hex> = enhanceCodec<Uint8Array, Hex>(Bytes(32), fromHex, toHex);

// scale-ts allocates an ArrayBuffer for each number that it encodes, which is most of its cost.
export const bytes: Codec<Uint8Array> = createCodec(withLength, Bytes().dec);
export const u32: Codec<number> = createCodec((value) => encodeInteger(value, 4), scale.u32.dec);
export const u64: Codec<bigint> = createCodec((value) => encodeInteger(value, 8), scale.u64.dec);
export const u128: Codec<bigint> = createCodec((value) => encodeInteger(value, 16), scale.u128.dec);

/** scale-ts reads from the start of the underlying buffer, so a view is copied first. */
export function decodeWith<Decoded>(codec: Codec<Decoded>, data: Uint8Array): Decoded {
  return codec.dec(new Uint8Array(data));
}

/**
 * The selector that ink! gives a message such as `Account::validate_user_op`.
 *
 *     const selector = selectorOf('PSP22::transfer');
 */
export function selectorOf(label: string): Hex {
  return toHex(blake2_256(fromText(label)).subarray(0, 4));
}

/** A message's input, from its selector and encoded arguments. */
export function messageInput(selector: Hex, ...args: Uint8Array[]): Uint8Array {
  return concat(fromHex(selector), ...args);
}

/** What a message that returns a `Result` put in `Ok` or `Err`; `undefined` for anything else. */
export function decodeOutput<Decoded>(
  side: 'Ok' | 'Err',
  codec: Codec<Decoded>,
  output: Uint8Array,
): Decoded | undefined {
  if (output[0] !== 0 || output[1] !== (side === 'Ok' ? 0 : 1)) return undefined;
  try {
    const decoded = decodeWith(codec, output.subarray(2));
    // scale-ts does not notice input that is too short or too long.
    return codec.enc(decoded).length === output.length - 2 ? decoded : undefined;
  } catch {
    return undefined;
  }
}

/** Why a call from one contract to another did not succeed. `Reverted` holds the raw output. */
export type Failure =
  | { tag: 'Reverted'; value: Uint8Array }
  | {
      tag: 'Trapped' | 'LimitExceeded' | 'NotAContract' | 'TransferFailed' | 'MalformedOutput';
      value: undefined;
    };

export const failure: Codec<Failure> = Enum({
  Reverted: bytes,
  Trapped: _void,
  LimitExceeded: _void,
  NotAContract: _void,
  TransferFailed: _void,
  MalformedOutput: _void,
});

export const callError = Enum({
  Unauthorized: _void,
  CallFailed: Struct({ index: u32, failure }),
});
