/** One line of the benchmark's table. */
export interface Row {
  work: string;
  /** What was measured, in words and figures. */
  measured: string;
  /** One for each round. Absent if the work could not be run here. */
  ratios?: number[];
  target?: { atLeast: number } | { atMost: number };
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? NaN) + (sorted[Math.ceil(middle)] ?? NaN)) / 2;
}

const short = (value: number): string => String(Number(value.toPrecision(3)));

/** The median of some timings. */
export function showTime(milliseconds: readonly number[]): string {
  const middle = median(milliseconds);
  return middle < 1000 ? `${short(middle)} ms` : `${short(middle / 1000)} s`;
}

export function ratiosOf(above: readonly number[], below: readonly number[]): number[] {
  return above.map((value, round) => value / (below[round] ?? NaN));
}

/** Times each side once in a round, so that a slow spell of the machine hits all of them. */
export async function inRounds<Side extends string>(
  rounds: number,
  sides: Record<Side, () => Promise<number>>,
): Promise<Record<Side, number[]>> {
  const names = Object.keys(sides) as Side[];
  const times = Object.fromEntries(names.map((name) => [name, [] as number[]]));
  for (let round = 0; round < rounds; round++) {
    for (const name of names) times[name]?.push(await sides[name]());
  }
  return times as Record<Side, number[]>;
}

export function formatRow({ work, measured, ratios, target }: Row): string {
  const spread =
    ratios &&
    `${short(median(ratios))}× (${short(Math.min(...ratios))} to ${short(Math.max(...ratios))})`;
  const goal = target && ('atLeast' in target ? `≥ ${target.atLeast}×` : `≤ ${target.atMost}×`);
  const middle = ratios && median(ratios);
  const isMet =
    target && middle && ('atLeast' in target ? middle >= target.atLeast : middle <= target.atMost);
  const verdict = goal && ratios ? `${goal}, ${isMet ? 'met' : 'MISSED'}` : goal;
  return `| ${[work, measured, spread ?? '', verdict ?? ''].join(' | ')} |`;
}
