import { DevnetError } from '../base/errors';

/** Bytes that are not a value of the type they were read as. */
export class DecodeError extends DevnetError {}

/** A cursor over SCALE bytes. Contracts return what they like, so every read is checked. */
export class ScaleReader {
  #offset = 0;

  constructor(private readonly data: Uint8Array) {}

  get offset(): number {
    return this.#offset;
  }

  get remaining(): number {
    return this.data.length - this.#offset;
  }

  /** A view, not a copy. */
  bytes(length: number): Uint8Array {
    return this.data.subarray(this.#take(length), this.#offset);
  }

  byte(): number {
    const byte = this.data[this.#offset];
    if (byte === undefined) throw new DecodeError('Expected 1 more byte, found 0');
    this.#offset += 1;
    return byte;
  }

  /** Little-endian. */
  unsigned(byteCount: number): bigint {
    const [{ data }, first] = [this, this.#take(byteCount)];
    let value = 0n;
    // Six bytes at a time fit a number, which is much cheaper than a bigint.
    for (let end = byteCount; end > 0; end -= 6) {
      const start = Math.max(0, end - 6);
      let part = 0;
      for (let index = end - 1; index >= start; index--)
        part = part * 256 + (data[first + index] ?? 0);
      value = value === 0n ? BigInt(part) : (value << BigInt(8 * (end - start))) | BigInt(part);
    }
    return value;
  }

  compact(): bigint {
    const first = this.byte();
    const mode = first & 3;
    if (mode === 3) return this.unsigned((first >> 2) + 4);
    let value = first >> 2;
    for (let index = 1; index < 1 << mode; index++) value += this.byte() * 2 ** (8 * index - 2);
    return BigInt(value);
  }

  length(): number {
    return Number(this.compact());
  }

  /** Bytes behind a length prefix. */
  prefixed(): Uint8Array {
    return this.bytes(this.length());
  }

  rest(): Uint8Array {
    return this.bytes(this.remaining);
  }

  /** Moves past this many bytes, and gives the offset of the first. */
  #take(length: number): number {
    if (length > this.remaining) {
      throw new DecodeError(`Expected ${length} more bytes, found ${this.remaining}`);
    }
    this.#offset += length;
    return this.#offset - length;
  }
}
