// Checks of what plain JavaScript passes where the types would have stopped TypeScript. They run in
// browsers, where a schema for each argument would cost more than the code that it guards.

import { parseAddress, type Address } from './address';
import { InputError, type Path } from './errors';
import { describeInput, suggest } from './text';

/** Such as `calls[1].to: expected an address, found 7`. */
export function wrongArgument(
  path: Path,
  expected: string,
  found: unknown,
  hint?: string,
): InputError {
  const place = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
  const what = typeof found === 'function' ? 'a function' : describeInput(found);
  const start = place ? `${place.replace(/^\./, '')}: expected` : 'Expected';
  return new InputError(`${start} ${expected}, found ${what}`, { path, hint });
}

export function unknownKey(key: string, known: Iterable<string>, path: Path = []): InputError {
  return new InputError(`Unknown key ${describeInput(key)}`, {
    path: [...path, key],
    hint: suggest(key, known),
  });
}

/** Refuses anything but an object whose keys are all known, so that a misspelt option is noticed. */
export function checkKeys(input: unknown, known: readonly string[], path: Path = []): void {
  if (typeof input !== 'object' || !input || Array.isArray(input) || input instanceof Promise) {
    throw wrongArgument(path, `an object with ${known.slice(0, 3).join(', ')}`, input);
  }
  const unknown = Object.keys(input).find((key) => !known.includes(key));
  if (unknown !== undefined) throw unknownKey(unknown, known, path);
}

/** Refuses anything that lacks these functions. */
export function checkMethods(input: unknown, names: string[], what: string, path: Path): void {
  const has = (name: string): boolean =>
    typeof (input as Record<string, unknown> | undefined)?.[name] === 'function';
  if (names.every(has)) return;
  const hint = input instanceof Promise ? 'Await it.' : `It needs ${names.join(' and ')}.`;
  throw wrongArgument(path, what, input, hint);
}

/** An address, or whatever has one: a key, an account or a contract. */
export type Addressable = Address | { readonly address: Address };

export function checkAddress(input: unknown, path: Path): Address {
  const text = typeof input === 'object' && input && 'address' in input ? input.address : input;
  const address = typeof text === 'string' ? parseAddress(text) : undefined;
  if (address) return address;
  const hint = 'An address is SS58 with a valid checksum, or 32 bytes of hex.';
  throw wrongArgument(path, 'an address', input, hint);
}

export function checkBytes(input: unknown, path: Path, size?: number): Uint8Array {
  // Not `instanceof`: under jest, Node's own buffers come from another realm.
  const isBytes = Object.prototype.toString.call(input) === '[object Uint8Array]';
  const bytes = input as Uint8Array;
  if (isBytes && (size ?? bytes.length) === bytes.length) return bytes;
  const hint = typeof input === 'string' ? 'Read hex with fromHex(text).' : undefined;
  throw wrongArgument(path, size ? `${size} bytes` : 'a Uint8Array', input, hint);
}

export function checkUnsigned(input: unknown, path: Path, bits: number): bigint {
  const isInteger = typeof input === 'bigint' || Number.isSafeInteger(input);
  const value = isInteger ? BigInt(input as bigint) : -1n;
  if (value >> BigInt(bits) === 0n) return value;
  throw wrongArgument(path, `a bigint from 0 to 2^${bits} - 1`, input);
}

export function checkList<Item>(input: readonly Item[], what: string, path: Path): readonly Item[] {
  if (Array.isArray(input)) return input as readonly Item[];
  throw wrongArgument(path, `a list of ${what}`, input);
}
