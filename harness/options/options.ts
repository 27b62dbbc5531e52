// The vocabulary of options. One schema checks a scenario file and a call of the API, gives the
// API its types, and gives editors the JSON Schema.

import * as z from 'zod';
import { parseInteger } from '../base/amount';
import { unknownKey } from '../base/arguments';
import { fromHex, isHex } from '../base/bytes';
import { parseDuration } from '../base/duration';
import { InputError, prefixed, within, type Path } from '../base/errors';
import { isMapping } from '../base/mapping';
import { describeInput, suggest } from '../base/text';

export type Schema<Output = unknown, Input = unknown> = z.ZodType<Output, Input>;

/** An exact integer: a bigint, a safe number, or text such as `1_000`, `0x3e8` or `1.5 UNIT`. */
export type Integer = bigint | number | string;

export { prefixed, within };

export function expected(what: string, input: unknown, hint?: string): InputError {
  return new InputError(`Expected ${what}, found ${describeInput(input)}`, { hint });
}

/** The schema that stands for an `option` in a JSON Schema. Other schemas stand for themselves. */
export function spellingOf({ _zod: { def } }: z.core.$ZodType): Schema | undefined {
  return (def as { params?: { spelling?: () => Schema } }).params?.spelling?.();
}

/** An option that `read` parses or refuses with an `InputError`. `spelling` describes it to editors. */
export function option<Input, Output>(
  spelling: () => Schema,
  read: (input: unknown) => Output,
): Schema<Output, Input> {
  return z.custom<Input>(undefined, { params: { spelling } }).transform((input, context) => {
    try {
      return read(input);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: 'custom', message: error.message, params: { error } });
      return z.NEVER;
    }
  });
}

/** An option with a short spelling and a long one, which is a mapping. */
export function shortOrLong<Short extends Schema, Long extends Schema>(
  short: Short,
  long: Long,
): Schema<z.output<Short> | z.output<Long>, z.input<Short> | z.input<Long>> {
  return option(
    () => z.union([short, long]),
    (input) => (isMapping(input) ? parseOptions(long, input) : parseOptions(short, input)),
  );
}

const scalar = (): Schema => z.union([z.string(), z.number()]);

/** The name of a key, account or contract, an address, or any other text. */
export const text = option<string, string>(scalar, (input) => {
  if (typeof input === 'string' && input !== '') return input;
  throw expected('a name or text', input, 'Write it here; quote it if it is true, false or null.');
});

export const flag = option<boolean, boolean>(z.boolean, (input) => {
  const word = typeof input === 'object' ? '' : String(input).toLowerCase();
  if (word === 'true' || word === 'false') return word === 'true';
  throw expected('true or false', input, 'Write true or false.');
});

function readUnsigned(input: unknown, max: bigint): bigint {
  const value = parseInteger(input);
  if (value >= 0n && value <= max) return value;
  throw new InputError(`${value} is out of range`, { hint: `It goes from 0 to ${max}.` });
}

export function uint(bits: number): Schema<bigint, Integer> {
  return option(scalar, (input) => readUnsigned(input, (1n << BigInt(bits)) - 1n));
}

/** A balance. */
export const amount = uint(128);

export function countUpTo(max: number): Schema<number, Integer> {
  return option(scalar, (input) => Number(readUnsigned(input, BigInt(max))));
}

export const count = countUpTo(2 ** 32 - 1);

export const port = countUpTo(65_535);

/** A length of time such as `2h`, in milliseconds. The API also takes milliseconds as a number. */
export const duration = option<string | number, number>(z.string, (input) => {
  const milliseconds = parseDuration(input);
  if (milliseconds >= 0) return milliseconds;
  throw expected('a length of time', input, 'It cannot be negative.');
});

/** A time relative to the chain's clock, such as `1h` or `-5m`, in milliseconds. */
export const timeOffset = option<string | number, number>(z.string, parseDuration);

export const bytes = option<string | Uint8Array, Uint8Array>(scalar, (input) => {
  if (isHex(input)) return fromHex(input);
  if (ArrayBuffer.isView(input)) return Uint8Array.from(input as Uint8Array);
  throw expected('bytes', input, 'Write 0x and two hex digits a byte.');
});

/** A value that is read later, by its ABI type. */
export const anyValue = z.unknown();

export function oneOf<const Word extends string>(words: readonly Word[]): Schema<Word, Word> {
  return option(
    () => z.enum(words),
    (input) => {
      const word = words.find((candidate) => candidate === input);
      if (word !== undefined) return word;
      throw expected(words.join(' or '), input, suggest(String(input), words));
    },
  );
}

/** A list, in which a single item may stand without its brackets. */
export function listOf<Item extends Schema>(
  item: Item,
): Schema<z.output<Item>[], z.input<Item> | readonly z.input<Item>[]> {
  const list = z.array(item);
  return option(
    () => z.union([list, item]),
    (input) => (Array.isArray(input) ? parseOptions(list, input) : [parseOptions(item, input)]),
  );
}

/** A mapping with these keys and no others. */
export const mapping = z.strictObject;

/** A mapping from names to values. */
export function byName<Item extends Schema>(item: Item): z.ZodRecord<z.ZodString, Item> {
  return z.record(z.string(), item);
}

const SHAPES: Record<string, [what: string, hint: string]> = {
  object: ['a mapping', 'Write "key: value" lines below it, or { key: value }.'],
  record: ['a mapping', 'Write "name: value" lines below it, or { name: value }.'],
  array: ['a list', 'Write "- item" lines below it, or [item, item].'],
};

/** The first fault that a schema found. */
export interface Misfit {
  readonly issue: z.core.$ZodIssue;
  readonly path: Path;
  /** What is at that path. */
  readonly input: unknown;
  /** The keys of the mapping that was expected there, if one was. */
  readonly keys: readonly string[];
  /** The error with which an `option` refused it. */
  readonly own: unknown;
}

/** Parses an input, or throws what `errorOf` makes of its first fault. */
export function parseWith<Of extends Schema>(
  schema: Of,
  root: unknown,
  errorOf: (misfit: Misfit) => unknown,
): z.output<Of> {
  const shapes: Record<string, string[]> = {};
  const result = schema.safeParse(root, {
    // Compiling a schema costs more than it saves on inputs of this size.
    jitless: true,
    error: ({ path = [], inst }) => {
      if (inst instanceof z.ZodObject) shapes[`/${path.join('/')}`] = Object.keys(inst.shape);
      return undefined;
    },
  });
  if (result.success) return result.data;
  // A misspelt key is also a missing one, and the misspelling is what to show.
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (!issue) throw result.error;
  const path = issue.path.map((key) => (typeof key === 'number' ? key : String(key)));
  const input = path.reduce<unknown>((value, key) => (Object(value) as typeof SHAPES)[key], root);
  const own: unknown = issue.code === 'custom' ? issue.params?.error : undefined;
  throw errorOf({ issue, path, input, own, keys: shapes[`/${path.join('/')}`] ?? [] });
}

function optionError({ issue, path, input, keys, own }: Misfit): unknown {
  if (issue.code === 'unrecognized_keys') return unknownKey(issue.keys[0] ?? '', keys, path);
  if (input === undefined && path.length > 0) {
    const key = String(path.at(-1));
    return new InputError(`Missing key "${key}"`, { path, hint: `Add "${key}:" here.` });
  }
  if (own) return prefixed(path, own);
  const shape = issue.code === 'invalid_type' ? SHAPES[issue.expected] : undefined;
  if (shape) return prefixed(path, expected(shape[0], input, shape[1]));
  return new InputError(issue.message, { path, hint: `Found ${describeInput(input)}.` });
}

/** Checks an input. A misfit is an `InputError` with its path and a hint. */
export function parseOptions<Of extends Schema>(schema: Of, input: unknown): z.output<Of> {
  return parseWith(schema, input, optionError);
}
