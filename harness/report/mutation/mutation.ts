// What `mutate` adds to report.json, and the words that every format uses for it.

import { plural } from '../../base/text';
import type { Share } from '../../coverage/summary';
import { meetsMinimum, showPercent } from '../coverage/gate';

/** Each status, with what it means. */
export const MUTANT_STATUSES = {
  killed: 'a scenario failed',
  endless: 'a scenario failed, since a call ran out of weight or time',
  survived: 'the scenarios that run the line all passed',
  uncovered: 'no scenario runs the line',
  unviable: 'it does not compile',
  equivalent: 'it compiles to the same Wasm',
  skipped: 'a comment in the source leaves it out',
  untested: 'the run did not get to it',
} as const;
export type MutantStatus = keyof typeof MUTANT_STATUSES;

export interface MutantResult {
  file: string;
  line: number;
  /** From 1, in characters. */
  column: number;
  function: string;
  operator: string;
  /** Such as "replace `<` with `<=`". */
  description: string;
  /** The whole lines from `line` on that it changes, and what it makes of them. */
  diff: { removed: string[]; added: string[] };
  status: MutantStatus;
  /** The number of scenarios that were played on it. */
  played: number;
  killedBy?: { name: string; file: string; line: number };
}

export interface MutationReport {
  /** A percentage, rounded down to a tenth. It is null when no mutant counts. */
  score: number | null;
  counts: Record<MutantStatus, number>;
  gate?: { minimum: number; passed: boolean };
  /** Which part of the mutants this is. */
  shard?: { index: number; count: number };
  mutants: MutantResult[];
}

/** Those that were caught, of those that could be. */
export function caughtShare({
  killed,
  endless,
  survived,
  uncovered,
}: MutationReport['counts']): Share {
  return { covered: killed + endless, total: killed + endless + survived + uncovered };
}

export function mutationReport(
  mutants: MutantResult[],
  minimum: number | undefined,
  shard?: MutationReport['shard'],
): MutationReport {
  const counts = Object.fromEntries(
    Object.keys(MUTANT_STATUSES).map((status) => [
      status,
      mutants.filter((mutant) => mutant.status === status).length,
    ]),
  ) as MutationReport['counts'];
  const share = caughtShare(counts);
  // What was not measured does not meet a minimum.
  const isMeasured = share.total > 0 && counts.untested === 0;
  return {
    score: share.total === 0 ? null : Number.parseFloat(showPercent(share)),
    counts,
    ...(minimum !== undefined && {
      gate: { minimum, passed: minimum === 0 || (isMeasured && meetsMinimum(share, minimum)) },
    }),
    ...(shard && { shard }),
    mutants,
  };
}

/** The mutants that no scenario noticed. */
export function missedIn({ mutants }: MutationReport): MutantResult[] {
  return mutants.filter(({ status }) => status === 'survived' || status === 'uncovered');
}

export function whyMissed({ status, played }: MutantResult): string {
  if (status === 'uncovered') return 'No scenario runs this line.';
  return `${plural(played, 'scenario')} passed with this change.`;
}

/** The lines of a unified diff, without the indentation that they share. */
export function diffLines({ diff: { removed, added } }: MutantResult): string[] {
  const spaced = (lines: string[]): string[] => lines.map((line) => line.replaceAll('\t', '    '));
  const depths = spaced([...removed, ...added]).map((line) => line.search(/\S/));
  const shared = Math.min(...depths.filter((depth) => depth >= 0));
  const signed = (sign: string, lines: string[]): string[] =>
    spaced(lines).map((line) => `${sign} ${line.slice(shared)}`.trimEnd());
  return [...signed('-', removed), ...signed('+', added)];
}

export function describeScore({ counts, gate, shard }: MutationReport): string {
  const share = caughtShare(counts);
  const part = shard ? ` of shard ${shard.index}/${shard.count}` : '';
  if (share.total === 0) {
    const minimum = gate && !gate.passed ? `, and the minimum is ${gate.minimum}%` : '';
    return `No mutant${part} counts towards a score${minimum}`;
  }
  const score = `${showPercent(share)} (${share.covered} of ${share.total} caught)`;
  if (counts.untested > 0) return `The mutation score${part} so far is ${score}`;
  if (!gate) return `The mutation score${part} is ${score}`;
  const verdict = gate.passed ? 'meets' : 'is below';
  return `The mutation score${part}, ${score}, ${verdict} the minimum of ${gate.minimum}%`;
}
