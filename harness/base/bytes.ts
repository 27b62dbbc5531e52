import { hexToBytes } from '@noble/hashes/utils';

/** Bytes as text: `0x` and two lower-case digits a byte. */
export type Hex = `0x${string}`;

export const NO_BYTES: Uint8Array = new Uint8Array(0);

export function concatAll(parts: readonly Uint8Array[]): Uint8Array {
  let length = 0;
  for (const part of parts) length += part.length;
  const bytes = new Uint8Array(length);
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}

export function concat(...parts: Uint8Array[]): Uint8Array {
  return concatAll(parts);
}

/**
 * Whether it is `0x` and two digits a byte.
 *
 *     const data = isHex(text) ? fromHex(text) : undefined;
 */
export function isHex(value: unknown): value is Hex {
  return typeof value === 'string' && value.length % 2 === 0 && /^0x[0-9a-fA-F]*$/.test(value);
}

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const DIGITS = encoder.encode('0123456789abcdef');
const scratch = new Uint8Array(4096);

/**
 * Decoded in one piece: a string that is added up digit by digit is slow to compare.
 *
 *     toHex(Uint8Array.of(18, 52)); // 0x1234
 */
export function toHex(bytes: Uint8Array): Hex {
  const length = 2 + 2 * bytes.length;
  const text = length > scratch.length ? new Uint8Array(length) : scratch.subarray(0, length);
  [text[0], text[1]] = [0x30, 0x78];
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] ?? 0;
    text[2 + 2 * index] = DIGITS[byte >> 4] ?? 0;
    text[3 + 2 * index] = DIGITS[byte & 15] ?? 0;
  }
  return decoder.decode(text) as Hex;
}

/**
 * Reads hex, with or without `0x`.
 *
 *     const data = fromHex('0x1234');
 */
export function fromHex(hex: string): Uint8Array {
  return hexToBytes(hex.startsWith('0x') ? hex.slice(2) : hex);
}

export function fromText(text: string): Uint8Array {
  // The copy belongs to this realm, which matters to `instanceof` under jest.
  return new Uint8Array(encoder.encode(text));
}

export function toText(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

/**
 * Whether both hold the same bytes.
 *
 *     const isOwner = equalBytes(owner.publicKey, key.publicKey);
 */
export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}
