// The schemas of JSON that clients send. They are stricter than those of options, which people
// write by hand, and their errors speak of JSON instead of YAML.

import * as z from 'zod';
import { parseAddress, type Address } from '../base/address';
import { fromHex, isHex, type Hex } from '../base/bytes';
import { InputError } from '../base/errors';
import { isMapping } from '../base/mapping';
import { describeInput, suggest } from '../base/text';
import { expected, option, parseWith, prefixed, within, type Misfit, type Schema } from './options';

const TYPES: Record<string, string> = { string: 'text', boolean: 'true or false' };

function errorOf({ issue, input, keys }: Misfit): InputError {
  if (issue.code === 'invalid_value') return expected(issue.values.join(' or '), input);
  if (issue.code === 'unrecognized_keys') {
    const [key = ''] = issue.keys;
    return new InputError(`Unknown field ${describeInput(key)}`, { hint: suggest(key, keys) });
  }
  if (issue.code !== 'invalid_type') return new InputError(issue.message);
  const object = keys.length > 0 ? `an object with ${keys.slice(0, 3).join(', ')}` : 'an object';
  return expected(TYPES[issue.expected] ?? object, input);
}

/** Checks a value that came as JSON. A misfit is an `InputError` with its path. */
export function fromJson<Of extends Schema>(schema: Of, input: unknown): z.output<Of> {
  return parseWith(schema, input, (misfit) => prefixed(misfit.path, misfit.own ?? errorOf(misfit)));
}

/** A value that `read` parses. Where it gives `undefined`, the error says `what` was expected. */
export function scalar<Input, Output>(
  what: string,
  read: (input: unknown) => Output | undefined,
  spelling: () => Schema = z.string,
): Schema<Output, Input> {
  return option(spelling, (input) => {
    const value = read(input);
    if (value === undefined) throw expected(what, input);
    return value;
  });
}

/** `null` counts as absent. */
export function optional<Output, Input>(
  schema: Schema<Output, Input>,
): z.ZodOptional<Schema<Output | undefined, Input | null>> {
  return schema
    .nullable()
    .transform((value) => value ?? undefined)
    .optional();
}

/** Unlike `z.array` it stops at the first fault, for a request may hold millions. */
export function list<Output, Input>(item: Schema<Output, Input>): Schema<Output[], Input[]> {
  const read = (each: unknown, index: number): Output =>
    within([index], () => fromJson(item, each));
  const readAll = (input: unknown): Output[] | undefined =>
    Array.isArray(input) ? input.map(read) : undefined;
  return scalar('a list', readAll, () => z.array(item));
}

/** An object whose keys are data, as a list of pairs. */
export function entries<Key, KeyInput extends string, Value, Input>(
  key: Schema<Key, KeyInput>,
  value: Schema<Value, Input>,
): Schema<[Key, Value][], Record<KeyInput, Input>> {
  const read = ([name, item]: [string, unknown]): [Key, Value] =>
    within([name], () => [fromJson(key, name), fromJson(value, item)]);
  return scalar('an object', (input) =>
    isMapping(input) ? Object.entries(input).map(read) : undefined,
  );
}

export const text = z.string();
export const anyObject = z.looseObject({});

/** A JSON number, or the same in hex. */
export const count = scalar<number | Hex, number>('a whole number', (input) => {
  const value = typeof input === 'string' && /^0x[0-9a-f]+$/i.test(input) ? Number(input) : input;
  return Number.isSafeInteger(value) && (value as number) >= 0 ? (value as number) : undefined;
});

export const address = scalar<Address, Address>(
  'an address, as SS58 or 32 bytes of hex',
  (input) => (typeof input === 'string' ? parseAddress(input) : undefined),
).describe('SS58, or 32 bytes of hex');

export const bytes = scalar<Hex, Uint8Array>(
  'bytes as hex',
  (input) => (isHex(input) ? fromHex(input) : undefined),
  () => text.regex(/^0x([0-9a-fA-F]{2})*$/),
).describe('Bytes; none are 0x');

export const hash = scalar<Hex, Hex>(
  'a hash of 32 bytes in hex',
  (input) => (isHex(input) && input.length === 66 ? (input.toLowerCase() as Hex) : undefined),
  () => text.regex(/^0x[0-9a-fA-F]{64}$/),
).describe('A blake2-256 hash');

const QUANTITY = /^0[xX][0-9a-fA-F]{1,64}$/;
export const quantityText = text.regex(QUANTITY).describe('An unsigned integer');

/** An unsigned integer in hex. */
export function quantity(bits = 256): Schema<bigint, Hex> {
  const read = (input: unknown): bigint | undefined =>
    typeof input === 'string' && QUANTITY.test(input) && BigInt(input) >> BigInt(bits) === 0n
      ? BigInt(input)
      : undefined;
  return scalar(`a hex number of at most ${bits} bits`, read, () => quantityText);
}
