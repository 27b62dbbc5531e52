import type { Path } from '../../base/errors';
import type { Names } from '../../devnet/names';
import { showValue } from '../../devnet/show';
import { within } from '../../scale/options';
import type { Type, Value } from '../../scale/types';
import { fitsAndMatches, matcher } from '../match';
import { showAmount } from '../show';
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
