import { bytesToHex, hexToBytes } from '@noble/hashes/utils';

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

export function isHex(value: unknown): value is Hex {
  return typeof value === 'string' && value.length % 2 === 0 && /^0x[0-9a-fA-F]*$/.test(value);
}

export function toHex(bytes: Uint8Array): Hex {
  return `0x${bytesToHex(bytes)}`;
}

export function fromHex(hex: string): Uint8Array {
  return hexToBytes(hex.startsWith('0x') ? hex.slice(2) : hex);
}

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export function fromText(text: string): Uint8Array {
  // The copy belongs to this realm, which matters to `instanceof` under jest.
  return new Uint8Array(encoder.encode(text));
}

export function toText(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}
