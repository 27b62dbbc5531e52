import { addressBytes, parseAddress } from '../base/address';
import { parseInteger } from '../base/amount';
import { concatAll, fromHex, fromText, isHex } from '../base/bytes';
import { InputError, type Path } from '../base/errors';
import { isMapping } from '../base/mapping';
import { describeInput, findByName, plural, suggest } from '../base/text';
import { describeFields, describeType } from './describe';
import { encodeCompact, encodeInteger } from './primitives';
import {
  isNullable,
  MAX_DEPTH,
  unsigned,
  type AddressBook,
  type EnumType,
  type IntegerType,
  type Type,
  type Variant,
} from './types';

type Of<Kind extends Type['kind']> = Type & { kind: Kind };

/**
 * Encodes an input by its type. It takes every `Value`, and also: any scalar as its source text,
 * numbers, `Uint8Array` or `{ text }` for bytes, names from `book` for addresses, fields by
 * position or by name, and a mapping for a map. A misfit is an `InputError` with its `path`.
 */
export function encode(type: Type, input: unknown, book?: AddressBook): Uint8Array {
  const encoder = new Encoder(book);
  encoder.write(type, input, []);
  return encoder.finish();
}

/** Encodes the arguments of a message or a runtime call. A misfit names its argument. */
export function encodeArguments(type: Type, input: unknown, book?: AddressBook): Uint8Array {
  try {
    return encode(type, input, book);
  } catch (error) {
    if (!(error instanceof InputError) || type.kind !== 'fields') throw error;
    const [key = '', ...inner] = error.path;
    const field = typeof key === 'number' ? type.fields[key] : findByName(type.fields, key);
    const rest = inner.map((part) => (typeof part === 'number' ? `[${part}]` : `.${part}`));
    if (field?.name && !error.message.includes(`"${field.name}"`)) {
      error.message += `, in the argument ${field.name}${rest.join('')}`;
    }
    throw error;
  }
}

/** Which variant an input names, and the input and key of its payload. */
export function pickVariant(
  type: EnumType,
  input: unknown,
  path: Path = [],
): { variant: Variant; payload: unknown; key?: string } {
  const entries = isMapping(input) ? Object.entries(input) : [];
  const [key, payload] = entries.length === 1 && entries[0] ? entries[0] : [];
  const name = typeof input === 'string' ? input : key;
  const names = type.variants.map((variant) => variant.name);
  if (name === undefined) {
    throw misfit(type, input, path, `Write Name or { Name: fields }. ${suggest('', names)}`);
  }
  const variant = findByName(type.variants, name);
  if (variant) return key === undefined ? { variant, payload } : { variant, payload, key };
  throw new InputError(`${type.name} has no variant ${describeInput(name)}`, {
    path: key === undefined ? path : [...path, key],
    hint: suggest(name, names),
  });
}

function misfit(type: Type, input: unknown, path: Path, hint: string): InputError {
  const message = `Expected ${describeType(type)}, found ${describeInput(input)}`;
  return new InputError(message, { path, hint });
}

class Encoder {
  readonly #parts: Uint8Array[] = [];

  constructor(private readonly book: AddressBook | undefined) {}

  finish(): Uint8Array {
    return concatAll(this.#parts);
  }

  write(type: Type, input: unknown, path: Path, depth = 0): void {
    if (depth > MAX_DEPTH) {
      throw new InputError(`A value nests deeper than ${MAX_DEPTH} levels`, { path });
    }
    switch (type.kind) {
      case 'list':
        return this.#list(type, input, path, depth + 1);
      case 'map':
        return this.#map(type, input, path, depth + 1);
      case 'option':
        return this.#option(type, input, path, depth + 1);
      case 'fields':
        return this.#fields(type, input, path, depth + 1);
      case 'enum':
        return this.#enum(type, input, path, depth + 1);
      default:
        this.#parts.push(...scalar(type, input, path, this.book));
    }
  }

  #list(type: Of<'list'>, input: unknown, path: Path, depth: number): void {
    if (!Array.isArray(input) || (type.length ?? input.length) !== input.length) {
      const size = type.length === undefined ? '' : ` of ${type.length} items`;
      throw misfit(type, input, path, `Write a list${size}, in [ ].`);
    }
    if (type.length === undefined) this.#parts.push(encodeCompact(input.length));
    input.forEach((item, index) => this.write(type.item, item, [...path, index], depth));
  }

  #map(type: Of<'map'>, input: unknown, path: Path, depth: number): void {
    if (Array.isArray(input)) {
      const pair: Type = { kind: 'fields', fields: [{ type: type.key }, { type: type.value }] };
      return this.#list({ kind: 'list', item: pair }, input, path, depth);
    }
    if (input instanceof Map) return this.#map(type, [...input], path, depth);
    if (!isMapping(input)) {
      throw misfit(type, input, path, 'Write { key: value }, or a list of [key, value].');
    }
    const entries = Object.entries(input);
    this.#parts.push(encodeCompact(entries.length));
    for (const [key, value] of entries) {
      this.write(type.key, key, [...path, key], depth);
      this.write(type.value, value, [...path, key], depth);
    }
  }

  #option(type: Of<'option'>, input: unknown, path: Path, depth: number): void {
    const isNone = input === null || input === undefined;
    this.#parts.push(Uint8Array.of(isNone ? 0 : 1));
    if (isNone) return;
    if (isNullable(type.some) && isMapping(input) && Object.keys(input).join() === 'Some') {
      return this.write(type.some, input.Some, [...path, 'Some'], depth);
    }
    this.write(type.some, input, path, depth);
  }

  #fields(type: Of<'fields'>, input: unknown, path: Path, depth: number): void {
    const { fields } = type;
    const shape = (): string => `It takes ${describeFields(type)}.`;
    const given = input ?? [];
    if (Array.isArray(given)) {
      if (given.length !== fields.length) {
        const message = `Expected ${plural(fields.length, 'value')}`;
        throw new InputError(`${message}, found ${given.length}`, { path, hint: shape() });
      }
      fields.forEach((field, index) => {
        this.write(field.type, given[index], [...path, index], depth);
      });
      return;
    }
    if (!isMapping(given) || fields.some((field) => field.name === undefined)) {
      throw misfit(type, input, path, `${shape()} Give the values in a list, or by name.`);
    }

    const keys = new Map<object, string>();
    for (const key of Object.keys(given)) {
      const field = findByName(fields, key);
      if (!field || keys.has(field)) {
        const names = fields.map((candidate) => candidate.name ?? '');
        throw new InputError(`${field ? 'Repeated' : 'Unknown'} name ${describeInput(key)}`, {
          path: [...path, key],
          hint: field ? shape() : `${suggest(key, names)} ${shape()}`,
        });
      }
      keys.set(field, key);
    }
    for (const field of fields) {
      const key = keys.get(field);
      if (key === undefined) {
        const message = `Missing "${field.name}" (${describeType(field.type)})`;
        throw new InputError(message, { path, hint: shape() });
      }
      this.write(field.type, given[key], [...path, key], depth);
    }
  }

  #enum(type: EnumType, input: unknown, path: Path, depth: number): void {
    // Runtimes name an account through this enum; users just name the account.
    const plainAccount = type.name === 'MultiAddress' && !isMapping(input);
    const { variant, payload, key } = pickVariant(type, plainAccount ? { Id: input } : input, path);
    if (key === undefined && variant.payload.kind !== 'unit') {
      const spelling = `{ ${variant.name}: ${describeType(variant.payload)} }`;
      throw new InputError(`${variant.name} needs its fields`, {
        path,
        hint: `Write ${spelling}.`,
      });
    }
    this.#parts.push(Uint8Array.of(variant.index));
    const payloadPath = key === undefined || plainAccount ? path : [...path, key];
    this.write(variant.payload, payload, payloadPath, depth);
  }
}

function scalar(
  type: Exclude<Type, { kind: 'list' | 'map' | 'option' | 'fields' | 'enum' }>,
  input: unknown,
  path: Path,
  book: AddressBook | undefined,
): Uint8Array[] {
  switch (type.kind) {
    case 'unit':
      if (typeof input === 'object' ? Object.keys(input ?? {}).length === 0 : input === undefined) {
        return [];
      }
      throw misfit(type, input, path, 'No value is expected here, so write null.');
    case 'bool': {
      const flag = String(input).toLowerCase();
      if (typeof input !== 'object' && (flag === 'true' || flag === 'false')) {
        return [Uint8Array.of(flag === 'true' ? 1 : 0)];
      }
      throw misfit(type, input, path, 'Write true or false.');
    }
    case 'integer': {
      const value = integer(type, input, path);
      return [type.compact ? encodeCompact(value) : encodeInteger(value, type.bits / 8)];
    }
    case 'char':
      if (typeof input === 'string' && [...input].length === 1) {
        return [encodeInteger(input.codePointAt(0) ?? 0, 4)];
      }
      throw misfit(type, input, path, 'Write one character.');
    case 'string': {
      // YAML makes a boolean of an unquoted `true`, and nothing is lost in spelling it again.
      const text = typeof input === 'boolean' ? String(input) : input;
      if (typeof text !== 'string') throw misfit(type, input, path, 'Write text, in quotes.');
      const bytes = fromText(text);
      return [encodeCompact(bytes.length), bytes];
    }
    case 'address':
      return [account(input, path, book)];
    case 'bits': {
      const bytes = bytesOf(type, input, path);
      if (bytes.length % type.wordBytes === 0) return [encodeCompact(8 * bytes.length), bytes];
      throw misfit(type, input, path, `Write whole words of ${type.wordBytes} bytes.`);
    }
    case 'bytes': {
      const bytes = bytesOf(type, input, path);
      if (type.length === undefined) return [encodeCompact(bytes.length), bytes];
      if (bytes.length === type.length) return [bytes];
      throw misfit(type, bytes, path, `Write 0x and ${2 * type.length} hex digits.`);
    }
  }
}

function integer(type: IntegerType, input: unknown, path: Path): bigint {
  const value = parseInteger(input, path);
  const wrapped = (type.signed ? BigInt.asIntN : BigInt.asUintN)(type.bits, value);
  if (wrapped === value) return value;
  const limit = 1n << BigInt(type.signed ? type.bits - 1 : type.bits);
  throw new InputError(`${value} is out of range for ${describeType(type)}`, {
    path,
    hint: `It goes from ${type.signed ? -limit : 0} to ${limit - 1n}.`,
  });
}

function bytesOf(type: Type, input: unknown, path: Path): Uint8Array {
  if (ArrayBuffer.isView(input)) {
    return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  }
  if (isHex(input)) return fromHex(input);
  if (Array.isArray(input)) {
    return Uint8Array.from(input, (item, at) => Number(integer(unsigned(8), item, [...path, at])));
  }
  if (isMapping(input) && Object.keys(input).length === 1 && typeof input.text === 'string') {
    return fromText(input.text);
  }
  throw misfit(type, input, path, 'Write 0x and two hex digits a byte, or { text: hello }.');
}

function account(input: unknown, path: Path, book: AddressBook | undefined): Uint8Array {
  const type: Type = { kind: 'address' };
  if (ArrayBuffer.isView(input) && input.byteLength === 32) return bytesOf(type, input, path);
  // A key, an account or a contract of the SDK.
  const inner = typeof input === 'object' && input && 'address' in input && input.address;
  if (typeof inner === 'string') return account(inner, path, book);
  if (typeof input !== 'string') throw misfit(type, input, path, 'Write a name or an address.');
  const address = book?.resolve(input) ?? parseAddress(input);
  if (address !== undefined) return addressBytes(address);
  if (book && input.length < 40 && !input.startsWith('0x')) {
    throw new InputError(`Unknown name ${describeInput(input)} where an AccountId is expected`, {
      path,
      hint: suggest(input, book.names()),
    });
  }
  throw misfit(type, input, path, 'An address is SS58 with a valid checksum, or 32 bytes of hex.');
}
