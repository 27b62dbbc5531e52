import { parseInteger } from '../../base/amount';
import { unknownKey } from '../../base/arguments';
import { fromHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { isMapping } from '../../base/mapping';
import { findByName, suggest } from '../../base/text';
import { expected, within } from '../../options/options';
import { decode } from '../../scale/decode';
import { describeFields, describeType } from '../../scale/describe';
import { encode, pickVariant } from '../../scale/encode';
import { DecodeError } from '../../scale/reader';
import {
  BYTES_TYPE,
  isNullable,
  unsigned,
  type AddressBook,
  type EnumType,
  type Type,
  type Value,
} from '../../scale/types';
import { asFields, asList, asText, asVariant } from '../../scale/value';

export type Matcher = (actual: Value) => boolean;

type Of<Kind extends Type['kind']> = Type & { kind: Kind };

const ORDERS: Record<string, (actual: bigint, bound: bigint) => boolean> = {
  gt: (actual, bound) => actual > bound,
  gte: (actual, bound) => actual >= bound,
  lt: (actual, bound) => actual < bound,
  lte: (actual, bound) => actual <= bound,
};
const OF_SEQUENCES = ['contains', 'length'];
export const COMPARISONS = [...Object.keys(ORDERS), 'not', ...OF_SEQUENCES];

/** Whether a mapping's keys are comparisons, rather than the type's own fields or variants. */
function isComparison(type: Type, keys: readonly string[]): boolean {
  if (type.kind === 'option') return isComparison(type.some, keys);
  // In a map of texts these are likely enough as keys.
  const isKey = (key: string): boolean => OF_SEQUENCES.includes(key);
  if (type.kind === 'map' && type.key.kind === 'string' && keys.some(isKey)) return false;
  const own = type.kind === 'fields' ? type.fields : type.kind === 'enum' ? type.variants : [];
  return keys.some((key) => COMPARISONS.includes(key) && !own.some(({ name }) => name === key));
}

function isOrdered(type: Type): boolean {
  return type.kind === 'option' ? isOrdered(type.some) : type.kind === 'integer';
}

function all(matchers: readonly Matcher[]): Matcher {
  return (actual) => matchers.every((matches) => matches(actual));
}

function contains(type: Type, part: unknown, book: AddressBook): Matcher {
  if (type.kind === 'list' || type.kind === 'map') {
    const matches = matcher(type.kind === 'list' ? type.item : type.key, part, book);
    const items = (actual: Value): Value[] =>
      asList(actual).map((item) => (type.kind === 'list' ? item : (asList(item)[0] ?? null)));
    return (actual) => items(actual).some(matches);
  }
  const anyLength = type.kind === 'bytes' ? BYTES_TYPE : type;
  const wanted = asText(decode(anyLength, encode(anyLength, part, book)));
  if (type.kind === 'string') return (actual) => asText(actual).includes(wanted);
  // Whole bytes only: 0x12 is not in 0x0123.
  return (actual) => Buffer.from(fromHex(asText(actual))).includes(Buffer.from(fromHex(wanted)));
}

function lengthOf(type: Type, actual: Value): number {
  if (type.kind === 'string') return [...asText(actual)].length;
  return (type.kind === 'bytes' ? fromHex(asText(actual)) : asList(actual)).length;
}

/** `contains` or `length`. */
function ofSequence(type: Type, key: string, bound: unknown, book: AddressBook): Matcher {
  if (type.kind === 'option') {
    const matches = ofSequence(type.some, key, bound, book);
    return (actual) => actual !== null && matches(actual);
  }
  if (!['list', 'map', 'string', 'bytes'].includes(type.kind)) {
    const message = `"${key}" is for lists, text and bytes, but this is ${describeType(type)}`;
    throw new InputError(message, { hint: 'Put it on such a part inside the value.' });
  }
  if (key === 'contains') return contains(type, bound, book);
  const matches = matcher(unsigned(32), bound, book);
  return (actual) => matches(BigInt(lengthOf(type, actual)));
}

function comparison(type: Type, key: string, bound: unknown, book: AddressBook): Matcher {
  if (!COMPARISONS.includes(key)) throw unknownKey(key, COMPARISONS);
  return within([key], () => {
    if (OF_SEQUENCES.includes(key)) return ofSequence(type, key, bound, book);
    const order = ORDERS[key];
    if (!order) {
      const matches = matcher(type, bound, book);
      return (actual) => !matches(actual);
    }
    if (!isOrdered(type)) {
      throw new InputError(`"${key}" compares integers, but this is ${describeType(type)}`, {
        hint: 'Put the comparison on an integer inside the value, or use "not".',
      });
    }
    const limit = parseInteger(bound);
    return (actual) => typeof actual === 'bigint' && order(actual, limit);
  });
}

function literal(type: Type, input: unknown, book: AddressBook): Matcher {
  if (type.kind === 'integer' && isMapping(input)) {
    const [key] = Object.keys(input);
    if (key !== undefined) throw unknownKey(key, COMPARISONS);
  }
  const value = decode(type, encode(type, input, book));
  return (actual) => actual === value;
}

function option(type: Of<'option'>, input: unknown, book: AddressBook): Matcher {
  if (input === null || input === undefined) return (actual) => actual === null;
  if (!isNullable(type.some)) {
    const matches = matcher(type.some, input, book);
    return (actual) => actual !== null && matches(actual);
  }
  const spelt = isMapping(input) && Object.keys(input).join() === 'Some';
  const matches = spelt
    ? within(['Some'], () => matcher(type.some, input.Some, book))
    : matcher(type.some, input, book);
  return (actual) => actual !== null && matches(asVariant(actual).payload);
}

function list(type: Of<'list'>, input: unknown, book: AddressBook): Matcher {
  if (!Array.isArray(input) || input.length !== (type.length ?? input.length)) {
    throw expected(describeType(type), input, 'Write every item, in [ ].');
  }
  const items = input.map((item, index) => within([index], () => matcher(type.item, item, book)));
  return (actual) =>
    asList(actual).length === items.length &&
    asList(actual).every((item, index) => items[index]?.(item));
}

function map(type: Of<'map'>, input: unknown, book: AddressBook): Matcher {
  const pair: Type = { kind: 'fields', fields: [{ type: type.key }, { type: type.value }] };
  const given = input instanceof Map ? [...input] : input;
  if (!Array.isArray(given) && !isMapping(given)) {
    throw expected(describeType(type), input, 'Write { key: value }, or a list of [key, value].');
  }
  const pairs = Object.entries(given).map(([key, item]) =>
    within([key], () => matcher(pair, Array.isArray(given) ? item : [key, item], book)),
  );
  return (actual) =>
    asList(actual).length === pairs.length &&
    pairs.every((matches) => asList(actual).some(matches)) &&
    asList(actual).every((item) => pairs.some((matches) => matches(item)));
}

function fields(type: Of<'fields'>, input: unknown, book: AddressBook): Matcher {
  const shape = `It has ${describeFields(type)}.`;
  const part = (index: number, key: string | number, item: unknown): Matcher => {
    const field = type.fields[index];
    if (!field) throw unknownField(type, String(key));
    const matches = within([key], () => matcher(field.type, item, book));
    return (actual) =>
      matches((Array.isArray(actual) ? actual[index] : asFields(actual)[field.name ?? '']) ?? null);
  };
  if (Array.isArray(input) && input.length === type.fields.length) {
    return all(input.map((item, index) => part(index, index, item)));
  }
  if (input === null && type.fields.length === 0) return () => true;
  if (!isMapping(input) || (Object.keys(input).length === 0 && type.fields.length > 0)) {
    throw expected(describeType(type), input, `${shape} Name some of them, or list them all.`);
  }
  return all(
    Object.entries(input).map(([key, item]) => {
      const field = findByName(type.fields, key);
      return part(field ? type.fields.indexOf(field) : -1, key, item);
    }),
  );
}

function unknownField(type: Of<'fields'>, key: string): InputError {
  const names = type.fields.flatMap(({ name }) => name ?? []);
  return new InputError(`Unknown field ${JSON.stringify(key)}`, {
    path: [key],
    hint: `${suggest(key, names)} It has ${describeFields(type)}.`,
  });
}

function variant(type: EnumType, input: unknown, book: AddressBook): Matcher {
  const { variant: wanted, payload, key } = pickVariant(type, input);
  const matches: Matcher =
    key === undefined ? () => true : within([key], () => matcher(wanted.payload, payload, book));
  return (actual) => asVariant(actual).name === wanted.name && matches(asVariant(actual).payload);
}

/** A value of another shape than the type's, such as another contract's error, matches nothing. */
export function fitsAndMatches(matches: Matcher, actual: Value): boolean {
  try {
    return matches(actual);
  } catch (error) {
    if (error instanceof DecodeError) return false;
    throw error;
  }
}

/**
 * Reads an expected value by its type: a literal, with comparisons anywhere inside it.
 * A struct matches on the fields that are named, and a variant without its fields on its name.
 * What no value of the type could be is an `InputError`.
 */
export function matcher(type: Type, input: unknown, book: AddressBook): Matcher {
  if (isMapping(input) && isComparison(type, Object.keys(input))) {
    return all(Object.entries(input).map(([key, bound]) => comparison(type, key, bound, book)));
  }
  switch (type.kind) {
    case 'option':
      return option(type, input, book);
    case 'list':
      return list(type, input, book);
    case 'map':
      return map(type, input, book);
    case 'fields':
      return fields(type, input, book);
    case 'enum':
      return variant(type, input, book);
    default:
      return literal(type, input, book);
  }
}
