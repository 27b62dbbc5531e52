import type { AbiCounts, Tally } from '../../probe/coverage/data';
import type { CoverageSummary, Share } from '../../probe/coverage/summary';

/** Percentages. */
export interface Minimums {
  lines?: number | undefined;
  branches?: number | undefined;
}

/** One comparison of coverage with a minimum. */
export interface Gate extends Share {
  measure: 'lines' | 'branches' | 'messages';
  minimum: number;
  passed: boolean;
}

export function shareOf(...tallies: Tally[]): Share {
  const counts = tallies.flatMap((tally) => Object.values(tally));
  return { covered: counts.filter((count) => count > 0).length, total: counts.length };
}

export function unreached(tally: Tally): string[] {
  return Object.keys(tally).filter((name) => tally[name] === 0);
}

/** Rounded down, so that 100% means all, and a figure that reads as the minimum meets it. */
export function showPercent({ covered, total }: Share): string {
  return total === 0 ? '-' : `${(Math.floor((1000 * covered) / total) / 10).toFixed(1)}%`;
}

/** For colouring a figure. */
export function gradeOf({ covered, total }: Share): 'none' | 'good' | 'fair' | 'poor' {
  if (total === 0) return 'none';
  return covered >= 0.9 * total ? 'good' : covered >= 0.6 * total ? 'fair' : 'poor';
}

/** Without a share, nothing was measured, which is not the same as all being covered. */
function gate(measure: Gate['measure'], share: Share | undefined, minimum: number): Gate {
  const { covered, total } = share ?? { covered: 0, total: 0 };
  // Whole numbers, since fractions are not exact in floating point.
  const passed = share ? covered * 1e8 >= Math.round(minimum * 1e6) * total : minimum === 0;
  return { measure, covered, total, minimum, passed };
}

/**
 * The user's own contracts are judged when there are any, and otherwise the shipped ones.
 * Those without source have no lines, and are judged by their messages.
 */
export function judgeCoverage(summary: CoverageSummary, { lines, branches }: Minimums): Gate[] {
  const isBlind = ({ owner, hasSource }: AbiCounts): boolean => owner === 'user' && !hasSource;
  const blind = summary.abis.filter(isBlind);
  const hasLines = blind.length === 0 || summary.judged === 'user';
  const totals = hasLines && summary.totals.lines.total > 0 ? summary.totals : undefined;
  const gates: Gate[] = [];
  if (lines !== undefined && hasLines) gates.push(gate('lines', totals?.lines, lines));
  if (lines !== undefined && blind.length > 0) {
    gates.push(gate('messages', shareOf(...blind.map(({ messages }) => messages)), lines));
  }
  if (branches !== undefined) gates.push(gate('branches', totals?.branches, branches));
  return gates;
}

export function describeGate(one: Gate): string {
  const { measure, covered, total, minimum, passed } = one;
  if (total === 0 && passed) return `There are no ${measure} to cover`;
  if (total === 0) return `No ${measure} were measured, and the minimum is ${minimum}%`;
  const whose = measure === 'messages' ? ' in contracts without source' : '';
  const verdict = passed ? 'meets' : 'is below';
  return `Coverage of ${measure}${whose}, ${showPercent(one)} (${covered} of ${total}), ${verdict} the minimum of ${minimum}%`;
}
