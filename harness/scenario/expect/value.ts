import { parseInteger } from '../../base/amount';
import type { Path } from '../../base/errors';
import { isMapping } from '../../base/mapping';
import type { Names } from '../../devnet/names';
import { within } from '../../options/options';
import { showValue } from '../../scale/print';
import { unsigned, type Type, type Value } from '../../scale/types';
import { showAmount } from '../show';
import { fitsAndMatches, matcher } from './match';
import { Mismatch } from './mismatch';

export interface ValueExpectation {
  readonly path: Path;
  readonly type: Type;
  readonly input: unknown;
  /** What to say when it does not hold. */
  readonly message: string;
}

/** Checks a value against a literal or a comparison. */
export function valueCheck(
  { path, type, input, message }: ValueExpectation,
  names: Names,
): (actual: Value) => void {
  const matches = within(path, () => matcher(type, input, names));
  return (actual) => {
    if (fitsAndMatches(matches, actual)) return;
    throw new Mismatch(message, {
      path,
      expected: showValue(input, names),
      actual: typeof actual === 'bigint' ? showAmount(actual) : showValue(actual, names),
    });
  };
}

/** Whether every value of the type passes a comparison, as for `{ gte: 0 }` of a balance. */
export function alwaysHolds(type: Type, input: unknown): boolean {
  if (!isMapping(input)) return false;
  if (['list', 'string', 'bytes'].includes(type.kind)) {
    const nothing = type.kind === 'string' ? '' : type.kind === 'bytes' ? '0x' : undefined;
    return Object.entries(input).every(([key, given]) =>
      key === 'length' ? alwaysHolds(unsigned(32), given) : key === 'contains' && given === nothing,
    );
  }
  if (type.kind !== 'integer') return false;
  const span = 1n << BigInt(type.bits);
  const least = type.signed ? -span / 2n : 0n;
  const most = least + span - 1n;
  return Object.entries(input).every(([key, given]) => {
    if (key === 'not') return false;
    const bound = parseInteger(given);
    return { gt: bound < least, gte: bound <= least, lt: bound > most, lte: bound >= most }[key];
  });
}
