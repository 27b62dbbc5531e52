// From how a comparison's operands moved when an input did, works out the input that makes them equal.

import type { Comparison } from '../../executor/engine/counters';

/** `input` was raised by `step`, which may be negative, and `before` became `after`. */
export interface Perturbation {
  readonly input: bigint;
  readonly step: bigint;
  readonly before: Comparison;
  readonly after: Comparison;
}

/** The inverse of an odd number, modulo 2^64. Each round doubles the bits that are right. */
function inverse(odd: bigint): bigint {
  let result = odd;
  for (let round = 0; round < 5; round++) result = BigInt.asUintN(64, result * (2n - odd * result));
  return result;
}

const size = (value: bigint): bigint => (value < 0n ? -value : value);

/** The input with these bits, from the step's own upwards, moved on by `steps` with no carry. */
function wrapped({ input, step, before }: Perturbation, steps: bigint): bigint {
  const unit = size(step);
  const part = BigInt.asUintN(before.bits, input / unit);
  return input + (BigInt.asUintN(before.bits, part + (step < 0n ? -steps : steps)) - part) * unit;
}

/** The first is exact if the operands are linear in the input, or are its `xor` with something. */
export function solutionsOf(perturbation: Perturbation): bigint[] {
  const { input, step, before, after } = perturbation;
  const { bits } = before;
  const gap = before.left - before.right;
  const slope = BigInt.asIntN(bits, after.left - after.right - gap);
  if (slope === 0n) return [];
  const found: bigint[] = [];

  let [odd, rest] = [slope, -gap];
  while (odd % 2n === 0n && rest % 2n === 0n) [odd, rest] = [odd / 2n, rest / 2n];
  if (odd % 2n !== 0n) found.push(wrapped(perturbation, BigInt.asUintN(bits, rest * inverse(odd))));

  for (const distance of new Set([gap, BigInt.asIntN(bits, gap)])) {
    const root = input - (distance * step) / slope;
    found.push(root, root + 1n, root - 1n);
  }

  const differing = before.left ^ before.right;
  const flipped = (differing ^ after.left ^ after.right) * size(step);
  if (flipped === (input ^ (input + step))) found.push(input ^ (differing * size(step)));
  return [...new Set(found)];
}
