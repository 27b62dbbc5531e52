import { isMapping } from '../base/mapping';
import type { Weight } from '../base/weight';
import { DecodeError } from './reader';
import type { Fields, Value } from './types';

function unexpected(expected: string): never {
  throw new DecodeError(`Expected ${expected} in a decoded value`, {
    hint: 'The runtime or contract does not have the types that this call needs.',
  });
}

// These narrow a decoded value whose type the caller knows.

/**
 * Narrows a decoded value to a struct.
 *
 *     const { owner } = asFields(await vault.query.settings());
 */
export function asFields(value: Value | undefined): Fields {
  return isMapping(value) ? value : unexpected('a struct');
}

/**
 * Narrows a decoded value to a list.
 *
 *     const [first] = asList(await wallet.query.owners());
 */
export function asList(value: Value | undefined): Value[] {
  return Array.isArray(value) ? value : unexpected('a list');
}

/**
 * Narrows a decoded value to an integer.
 *
 *     const next = asInteger(await counter.query.get()) + 1n;
 */
export function asInteger(value: Value | undefined): bigint {
  return typeof value === 'bigint' ? value : unexpected('an integer');
}

/**
 * A string, an address or hex.
 *
 *     const owner = asText(await vault.query.owner());
 */
export function asText(value: Value | undefined): string {
  return typeof value === 'string' ? value : unexpected('text');
}

export function asWeight(value: Value | undefined): Weight {
  const fields = asFields(value);
  return { refTime: asInteger(fields.ref_time), proofSize: asInteger(fields.proof_size) };
}

/**
 * An enum's variant; the payload is `null` when it has none.
 *
 *     const { name, payload } = asVariant(error.error);
 */
export function asVariant(value: Value | undefined): { name: string; payload: Value } {
  if (typeof value === 'string') return { name: value, payload: null };
  const [name, payload] = Object.entries(asFields(value))[0] ?? unexpected('an enum');
  return { name, payload };
}
