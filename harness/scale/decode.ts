import { toAddress } from '../base/address';
import { toHex, toText } from '../base/bytes';
import { DecodeError, ScaleReader } from './reader';
import { isNullable, MAX_DEPTH, type Fields, type Type, type Value } from './types';

/** Items that take no bytes, such as `()`, would let five bytes ask for billions of them. */
const MAX_EMPTY_ITEMS = 65_536;

export interface DecodeOptions {
  /** Ignores bytes that are left over, which are otherwise refused. */
  padded?: boolean;
}

export function decode(type: Type, bytes: Uint8Array, options?: DecodeOptions): Value {
  const reader = new ScaleReader(bytes);
  const value = read(type, reader);
  if (reader.remaining === 0 || options?.padded) return value;
  throw new DecodeError(`${reader.remaining} bytes were left over`);
}

/** As `decode`, but gives `undefined` for bytes that do not fit the type. */
export function tryDecode(
  type: Type,
  bytes: Uint8Array,
  options?: DecodeOptions,
): Value | undefined {
  try {
    return decode(type, bytes, options);
  } catch (error) {
    if (error instanceof DecodeError) return undefined;
    throw error;
  }
}

export function read(type: Type, reader: ScaleReader, depth = 0): Value {
  if (depth > MAX_DEPTH) throw new DecodeError(`A value nests deeper than ${MAX_DEPTH} levels`);
  const inner = depth + 1;
  switch (type.kind) {
    case 'unit':
      return null;
    case 'bool':
      return readFlag(reader);
    case 'integer': {
      if (type.compact) return reader.compact();
      const value = reader.unsigned(type.bits / 8);
      return type.signed ? BigInt.asIntN(type.bits, value) : value;
    }
    case 'char': {
      const point = Number(reader.unsigned(4));
      if (point > 0x10ffff) throw new DecodeError(`${point} is not a character`);
      return String.fromCodePoint(point);
    }
    case 'string':
      return toText(reader.prefixed());
    case 'address':
      return toAddress(reader.bytes(32));
    case 'bytes':
      return toHex(reader.bytes(type.length ?? reader.length()));
    case 'bits': {
      const words = Math.ceil(reader.length() / (8 * type.wordBytes));
      return toHex(reader.bytes(words * type.wordBytes));
    }
    case 'list':
      return readList(reader, type.length, () => read(type.item, reader, inner));
    case 'map':
      return readList(reader, undefined, () => [
        read(type.key, reader, inner),
        read(type.value, reader, inner),
      ]);
    case 'option': {
      if (!readFlag(reader)) return null;
      const some = read(type.some, reader, inner);
      return isNullable(type.some) ? { Some: some } : some;
    }
    case 'fields': {
      if (type.fields.some((field) => field.name === undefined)) {
        return type.fields.map((field) => read(field.type, reader, inner));
      }
      const fields: Fields = {};
      for (const field of type.fields) fields[field.name ?? ''] = read(field.type, reader, inner);
      return fields;
    }
    case 'enum': {
      const index = reader.byte();
      const variant = type.variants.find((candidate) => candidate.index === index);
      if (!variant) throw new DecodeError(`${type.name} has no variant with index ${index}`);
      if (variant.payload.kind === 'unit') return variant.name;
      return { [variant.name]: read(variant.payload, reader, inner) };
    }
  }
}

function readFlag(reader: ScaleReader): boolean {
  const byte = reader.byte();
  if (byte > 1) throw new DecodeError(`Expected the byte 0 or 1, found ${byte}`);
  return byte === 1;
}

function readList(
  reader: ScaleReader,
  fixedLength: number | undefined,
  item: () => Value,
): Value[] {
  const length = fixedLength ?? reader.length();
  if (length > Math.max(reader.remaining, MAX_EMPTY_ITEMS)) {
    throw new DecodeError(`Expected ${length} items, found ${reader.remaining} bytes`);
  }
  const items: Value[] = [];
  while (items.length < length) items.push(item());
  return items;
}
