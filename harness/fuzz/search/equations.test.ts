import { Random } from '../random';
import { solutionsOf } from './equations';

const random = new Random(1);

test.each<[string, (input: bigint, key: bigint) => bigint]>([
  ['a sum', (input, key) => input + key],
  ['a difference', (input, key) => key - input],
  ['a product that wraps', (input, key) => input * (key | 1n) + 7n],
  ['an even product', (input) => input * 24n],
  ['an xor', (input, key) => input ^ key],
])('one nudge is enough to solve %s', (_name, mix) => {
  for (let round = 0; round < 100; round++) {
    const [key, secret, input] = [random.bits(64), random.bits(64), random.bits(63)];
    const at = (value: bigint) => ({
      site: 0,
      bits: 64,
      left: BigInt.asUintN(64, mix(value, key)),
      right: BigInt.asUintN(64, mix(secret, key)),
    });
    const solutions = solutionsOf({ input, step: 1n, before: at(input), after: at(input + 1n) });
    expect(solutions.map(at).some(({ left, right }) => left === right)).toBe(true);
  }
});
