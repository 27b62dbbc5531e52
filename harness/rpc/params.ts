import { fromHex, isHex, type Hex } from '../base/bytes';
import { InputError } from '../base/errors';
import { describeInput } from '../base/text';
import { CHILD_PREFIX } from '../executor/key';
import { within } from '../options/options';
import type { RpcContext, RpcMethod } from './protocol';

export type Param<Value> = (input: unknown) => Value;
type Values<Params> = { [Name in keyof Params]: Params[Name] extends Param<infer V> ? V : never };

export function misfit(expected: string, input: unknown): InputError {
  return new InputError(`Expected ${expected}, found ${describeInput(input)}`);
}

/** A method whose parameters, given by position or by name, are read in the order listed. */
export function method<Params extends Record<string, Param<unknown>>>(
  params: Params,
  handle: (values: Values<Params>, context: RpcContext) => unknown,
): RpcMethod {
  const entries = Object.entries(params);
  return (given, context) => {
    const values = entries.map(([name, read], position) => {
      const key = Array.isArray(given) ? position : name;
      return [name, within([name], () => read((given as Record<string | number, unknown>)[key]))];
    });
    return handle(Object.fromEntries(values) as Values<Params>, context);
  };
}

export const unsubscribe = method({ id: (id) => id }, ({ id }, context) => context.unsubscribe(id));

export function optional<Value>(read: Param<Value>): Param<Value | undefined> {
  return (input) => (input === undefined || input === null ? undefined : read(input));
}

export function list<Value>(read: Param<Value>): Param<Value[]> {
  return (input) => {
    if (Array.isArray(input)) return input.map((item, index) => within([index], () => read(item)));
    throw misfit('a list', input);
  };
}

export const text: Param<string> = (input) => {
  if (typeof input === 'string') return input;
  throw misfit('text', input);
};

export const boolean: Param<boolean> = (input) => {
  if (typeof input === 'boolean') return input;
  throw misfit('true or false', input);
};

/** A JSON number, or the same in hex. */
export const count: Param<number> = (input) => {
  const value = typeof input === 'string' && /^0x[0-9a-f]+$/i.test(input) ? Number(input) : input;
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) return value;
  throw misfit('a whole number', input);
};

export const bytes: Param<Uint8Array> = (input) => {
  // A node takes hex without its prefix too.
  const hex = typeof input === 'string' && !input.startsWith('0x') ? `0x${input}` : input;
  if (isHex(hex)) return fromHex(hex);
  throw misfit('bytes in hex', input);
};

export const hash: Param<Hex> = (input) => {
  if (isHex(input) && input.length === 66) return input.toLowerCase() as Hex;
  throw misfit('a hash of 32 bytes in hex', input);
};

/** A block's hash; by default the latest block is meant. */
export const at = optional(hash);

/** The id in a child trie's prefixed key. */
export const childTrie: Param<Uint8Array> = (input) => {
  if (isHex(input) && input.toLowerCase().startsWith(`0x${CHILD_PREFIX}`)) {
    return fromHex(input.slice(2 + CHILD_PREFIX.length));
  }
  throw misfit('a key that starts with ":child_storage:default:", in hex', input);
};
