// Random scripts for doubles.

import fc from 'fast-check';
import { UNIT } from '../../harness/base/amount';

/** Up to this many thousandths of a UNIT. */
export const milli = (max: number) => fc.nat(max).map((count) => (BigInt(count) * UNIT) / 1000n);

/**
 * These scripts leave out the two things that no EntryPoint can withstand, and that bundlers must
 * catch: terminating a contract that has just grown, and freeing storage that was just created.
 */
export function misbehaviour(entryPoint: string, doubles: string[]) {
  const double = fc.constantFrom(...doubles);
  const anyone = fc.constantFrom(entryPoint, ...doubles);
  const survivable = fc.oneof(
    fc.record({ DepositTo: fc.record({ account: double, value: milli(3000) }) }),
    fc.record({ WithdrawTo: fc.record({ to: anyone, amount: milli(12_000) }) }),
    fc.record({ Transfer: fc.record({ to: anyone, value: milli(3000) }) }),
    fc.record({ IncrementNonce: fc.nat(2) }),
    fc.record({ Fill: fc.nat(4) }),
    fc.record({ Spin: fc.nat(50_000) }),
    fc.constant('Reenter'),
  );
  const fatal = fc.oneof(
    fc.constantFrom('Trap', 'Loop', { Refuse: 'no' }, { RevertWith: '0x0000' }, { Fill: 11 }),
    fc.record({ RevertZeros: fc.constantFrom(0, 3000, 20_000) }),
    fc.record({ ReturnZeros: fc.constantFrom(0, 3000, 20_000) }),
    fc.constant({ NoReentry: ['Reenter'] }),
  );
  const direct = fc.array(
    fc.oneof({ weight: 2, arbitrary: survivable }, { weight: 1, arbitrary: fatal }),
    { maxLength: 2 },
  );
  const nested = fc.oneof(
    fc.record({ Call: fc.record({ to: double, script: direct }) }),
    fc.record({ Delegate: direct }),
  );
  const tried = fc.oneof(survivable, nested).map((action) => ({ Try: [action] }));
  return {
    whileValidating: fc.array(tried, { maxLength: 2 }),
    whileExecuting: fc.array(fc.oneof(survivable, fatal, nested, tried), { maxLength: 3 }),
  };
}
