import { concat, fromText, toText } from '../base/bytes';
import { InputError } from '../base/errors';

/** Reads the LEB128 integers, byte strings and vectors that Wasm and LLVM's maps are made of. */
export class WasmReader {
  offset = 0;

  constructor(readonly source: Uint8Array) {}

  get done(): boolean {
    return this.offset >= this.source.length;
  }

  byte(): number {
    const byte = this.source[this.offset++];
    if (byte === undefined) throw new InputError('The Wasm data ends too early');
    return byte;
  }

  unsigned(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  signed(): bigint {
    let value = 0n;
    for (let bits = 7; ; bits += 7) {
      const byte = this.byte();
      value |= BigInt(byte & 0x7f) << BigInt(bits - 7);
      if (byte < 0x80) return BigInt.asIntN(bits, value);
    }
  }

  take(length: number): Uint8Array {
    if (this.offset + length > this.source.length) {
      throw new InputError('The Wasm data ends too early');
    }
    return this.source.subarray(this.offset, (this.offset += length));
  }

  rest(): Uint8Array {
    return this.take(this.source.length - this.offset);
  }

  sized(): Uint8Array {
    return this.take(this.unsigned());
  }

  name(): string {
    return toText(this.sized());
  }

  vector<Item>(readItem: () => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.unsigned(); left > 0; left--) items.push(readItem());
    return items;
  }
}

/** Bytes, in whatever nesting is handy to write. */
export type Code = number | Uint8Array | readonly Code[];

export function assemble(code: Code): Uint8Array {
  const parts: Uint8Array[] = [];
  let loose: number[] = [];
  const visit = (part: Code): void => {
    if (typeof part === 'number') loose.push(part);
    else if (!ArrayBuffer.isView(part)) part.forEach(visit);
    else {
      if (loose.length > 0) parts.push(Uint8Array.from(loose));
      loose = [];
      parts.push(part);
    }
  };
  visit(code);
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return loose.length > 0 ? concat(whole, Uint8Array.from(loose)) : whole;
}

export function unsigned(value: number): number[] {
  const bytes: number[] = [];
  for (; value >= 128; value = Math.floor(value / 128)) bytes.push((value % 128) | 0x80);
  return [...bytes, value];
}

export function signed(integer: number | bigint): number[] {
  // Most are small, and a compiler asks for thousands.
  if (typeof integer === 'number' && integer >= 0 && integer < 2 ** 13) {
    return integer < 64 ? [integer] : [(integer & 0x7f) | 0x80, integer >> 7];
  }
  const bytes: number[] = [];
  for (let value = BigInt(integer); ; value >>= 7n) {
    const byte = Number(value & 0x7fn);
    if (value >= -64n && value < 64n) return [...bytes, byte];
    bytes.push(byte | 0x80);
  }
}

export function sized(code: Code): Code {
  const bytes = assemble(code);
  return [unsigned(bytes.length), bytes];
}

export function name(text: string): Code {
  return sized(fromText(text));
}

export function vector(items: readonly Code[]): Code {
  return [unsigned(items.length), items];
}
