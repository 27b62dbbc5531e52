import type { ShippedCode } from './shipped';
import { FIGURES, type WeightEntry, type Figure, type WeightSnapshot } from './snapshot';

/** A difference from the snapshot. */
export type Move = { entry: WeightEntry; isTolerated: boolean } & (
  | { kind: 'new' | 'gone' }
  | {
      kind: 'moved';
      figure: Figure;
      before: bigint;
      now: bigint;
      /** What was shipped when `before` was measured. */
      measuredWith: ShippedCode;
      /** The shipped code that has changed since, of that which the scenario runs. */
      shippedChanges?: string[];
    }
);

/** A tolerance is exact to this many parts of a percent. */
const PARTS = 1_000_000;

const size = (value: bigint): bigint => (value < 0n ? -value : value);
const keyOf = ({ path, scenario, step }: WeightEntry): string => [path, scenario, step].join('\0');

/** Up or down: a figure that fell hides a later rise, until the snapshot is written again. */
export function isWithin(before: bigint, now: bigint, percent: number): boolean {
  return (
    size(now - before) * BigInt(100 * PARTS) <= size(before) * BigInt(Math.round(percent * PARTS))
  );
}

export function compareSnapshots(
  earlier: WeightSnapshot,
  later: WeightSnapshot,
  tolerance: number,
): Move[] {
  const unmatched = new Map(earlier.map((entry) => [keyOf(entry), entry]));
  const moves = later.flatMap((entry): Move[] => {
    const old = unmatched.get(keyOf(entry));
    if (!old) return [{ kind: 'new', entry, isTolerated: false }];
    unmatched.delete(keyOf(entry));
    return FIGURES.flatMap((figure): Move[] => {
      const [before, now] = [old.figures[figure], entry.figures[figure]];
      const isTolerated = isWithin(before, now, tolerance);
      return before === now
        ? []
        : [{ kind: 'moved', entry, figure, before, now, isTolerated, measuredWith: old.shipped() }];
    });
  });
  const gone = [...unmatched.values()].map((entry): Move => ({
    kind: 'gone',
    entry,
    isTolerated: false,
  }));
  return [...moves, ...gone];
}
