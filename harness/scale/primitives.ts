import { concat, concatAll } from '../base/bytes';

/** Little-endian, in two's complement when negative. */
export function encodeInteger(value: bigint | number, byteCount: number): Uint8Array {
  const bytes = new Uint8Array(byteCount);
  // Most integers are small, and a bigint costs an allocation for each byte.
  if (value >= 0 && value <= Number.MAX_SAFE_INTEGER) {
    for (let index = 0, rest = Number(value); rest > 0; index++, rest = Math.floor(rest / 256)) {
      bytes[index] = rest % 256;
    }
    return bytes;
  }
  let rest = BigInt.asUintN(8 * byteCount, BigInt(value));
  for (let index = 0; rest > 0n; index++, rest >>= 8n) bytes[index] = Number(rest & 0xffn);
  return bytes;
}

export function encodeCompact(value: bigint | number): Uint8Array {
  if (value < 2 ** 6) return Uint8Array.of(Number(value) << 2);
  if (value < 2 ** 14) return encodeInteger(Number(value) * 4 + 1, 2);
  if (value < 2 ** 30) return encodeInteger(Number(value) * 4 + 2, 4);
  const byteCount = Math.ceil(value.toString(16).length / 2);
  return concat(Uint8Array.of(((byteCount - 4) << 2) | 3), encodeInteger(value, byteCount));
}

export function withLength(bytes: Uint8Array): Uint8Array {
  return concat(encodeCompact(bytes.length), bytes);
}

/** A `Vec` of items that are already encoded. */
export function encodeList(items: readonly Uint8Array[]): Uint8Array {
  return concatAll([encodeCompact(items.length), ...items]);
}

/** An `Option` around bytes that are already encoded. */
export function encodeOption(encoded: Uint8Array | undefined): Uint8Array {
  return encoded ? concat(Uint8Array.of(1), encoded) : Uint8Array.of(0);
}
