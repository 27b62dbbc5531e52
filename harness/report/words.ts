import { plural } from '../base/text';
import type { FuzzReport } from '../fuzz/statistics';
import type { SourceLine, StepResult } from '../scenario/result';

export function placeOf({ file, line }: SourceLine): string {
  return line === undefined ? file : `${file}:${line}`;
}

export function showDuration(milliseconds: number): string {
  if (milliseconds < 1000) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < 59_950) return `${(milliseconds / 1000).toFixed(1)} s`;
  const seconds = Math.round(milliseconds / 1000);
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

/** `1234567` as `1,234,567`, in every locale. */
export function grouped(integer: bigint | number | string): string {
  return String(integer).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `call token.transfer`, and its pass when it is inside a `repeat`. */
export function stepTitle({ kind, label, iteration }: StepResult): string {
  const title = `${kind} ${label}`.trim();
  return iteration ? `${title} (pass ${iteration.join('.')})` : title;
}

/** `256 runs, 7680 actions and 9000 trials in 1.2 s; 310 edges; seed 1`. */
export function fuzzFacts(report: FuzzReport): string {
  const { runs, actions, trials, durationMs, edges, mined, seed } = report;
  const work = `${plural(runs, 'run')}, ${plural(actions, 'action')} and ${plural(trials, 'trial')}`;
  const guidance =
    edges > 0 ? [plural(edges, 'edge')] : ['no coverage feedback, since contracts are interpreted'];
  const facts = [...(actions > 0 ? guidance : []), ...(mined ? ['every action mined'] : [])];
  return [`${work} in ${showDuration(durationMs)}`, ...facts, `seed ${seed}`].join('; ');
}

/** `TooLittle 120, panic 3`. */
export function describeErrors(errors: Record<string, number>): string {
  return Object.entries(errors)
    .map(([name, count]) => `${name} ${count}`)
    .join(', ');
}
