import { toHex } from '../base/bytes';
import { isMapping } from '../base/mapping';
import type { Names } from './names';

const UNQUOTED = /^[\p{L}\p{N}_$-]+( UNIT|(\.[\p{L}\p{N}_]+)+( UNIT)?)?$/u;

/** A value as a scenario file would spell it, with names for addresses. */
export function showValue(value: unknown, names: Names): string {
  const show = (part: unknown): string => showValue(part, names);
  if (typeof value === 'string') {
    return UNQUOTED.test(value) ? names.nameOf(value) : JSON.stringify(value);
  }
  if (value instanceof Uint8Array) return toHex(value);
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`;
  if (!isMapping(value)) return String(value ?? null);
  const fields = Object.entries(value).map(([key, item]) => `${show(key)}: ${show(item)}`);
  return fields.length === 0 ? '{}' : `{ ${fields.join(', ')} }`;
}
