// Decoded values as text and as JSON, for messages, traces and reports.

import { toHex } from '../base/bytes';
import { isMapping } from '../base/mapping';

/** A decoded value in plain JSON. Integers are decimal strings. */
export type Json = null | boolean | string | Json[] | { [name: string]: Json };

/** Gives the name of an address. Any other text comes back as it is, or as `undefined`. */
export interface AddressNames {
  nameOf(address: string): string | undefined;
}

export interface PrintOptions {
  /** Spells a key, or a value that is neither a list nor a mapping. */
  scalar?: (value: unknown) => string;
  /** What is nested deeper is left out. */
  depth?: number;
}

/** The items of a list or a mapping, without the brackets around them. */
export function printItems(value: object, options: PrintOptions = {}): string {
  const print = (part: unknown): string => printValue(part, options);
  if (Array.isArray(value)) return value.map(print).join(', ');
  return Object.entries(value)
    .map(([key, item]) => `${print(key)}: ${print(item)}`)
    .join(', ');
}

/**
 * A value on one line, such as `{ to: bob, amounts: [1, 2] }`.
 *
 *     printValue({ amounts: [1n, 2n] }); // { amounts: [1, 2] }
 */
export function printValue(value: unknown, options: PrintOptions = {}): string {
  const { scalar = String, depth = Infinity } = options;
  if (value instanceof Uint8Array) return toHex(value);
  if (!Array.isArray(value) && !isMapping(value)) return scalar(value ?? null);
  const isEmpty = Object.keys(value).length === 0;
  const isOpen = depth > 0 && !isEmpty;
  const items = isOpen ? printItems(value, { scalar, depth: depth - 1 }) : isEmpty ? '' : '…';
  if (Array.isArray(value)) return `[${items}]`;
  return isOpen ? `{ ${items} }` : `{${items}}`;
}

const UNQUOTED = /^[\p{L}\p{N}_$-]+(@[\w-]+| UNIT|(\.[\p{L}\p{N}_]+)+( UNIT)?)?$/u;

/** A value as a scenario file would spell it, with names for addresses. */
export function showValue(value: unknown, names?: AddressNames): string {
  const scalar = (part: unknown): string => {
    if (typeof part !== 'string') return String(part);
    return UNQUOTED.test(part) ? (names?.nameOf(part) ?? part) : JSON.stringify(part);
  };
  return printValue(value, { scalar });
}

/**
 * A value as traces and reports hold it, with names for addresses.
 *
 *     toNamedJson(event.fields, { nameOf: (address) => names.get(address) });
 */
export function toNamedJson(value: unknown, names: AddressNames): Json {
  if (typeof value === 'string') return names.nameOf(value) ?? value;
  if (typeof value === 'boolean') return value;
  if (value === null || value === undefined) return null;
  if (value instanceof Uint8Array) return toHex(value);
  if (Array.isArray(value)) return value.map((item) => toNamedJson(item, names));
  if (!isMapping(value)) return String(value);
  const fields = Object.entries(value).map(([key, item]) => [key, toNamedJson(item, names)]);
  return Object.fromEntries(fields) as Json;
}
