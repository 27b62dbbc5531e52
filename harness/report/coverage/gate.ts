import { printable } from '../../base/text';
import type { AbiCounts, Tally } from '../../coverage/data';
import type { CoverageSummary, Share } from '../../coverage/summary';

/** Percentages. */
export interface Minimums {
  lines?: number | undefined;
  branches?: number | undefined;
}

/** What the counts do not say of the project's contracts. */
export interface Scope {
  /** The contracts that should have counts of lines, and have none. */
  unmeasured?: readonly string[] | undefined;
  /** The project is this package. */
  ownsShipped?: boolean | undefined;
}

/** One comparison of coverage with a minimum. */
export interface Gate extends Share {
  measure: 'lines' | 'branches' | 'messages';
  minimum: number;
  passed: boolean;
  /** The contracts that the share lacks. With any, no minimum above 0 is met. */
  unmeasured?: readonly string[];
  /** The share is of the shipped contracts, for want of any of the project's own. */
  ofShipped?: true;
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

export function meetsMinimum({ covered, total }: Share, minimum: number): boolean {
  // Whole numbers, since fractions are not exact in floating point.
  return covered * 1e8 >= Math.round(minimum * 1e6) * total;
}

/** Without a share, nothing was measured, which is not the same as all being covered. */
function gate(measure: Gate['measure'], share: Share | undefined, minimum: number): Gate {
  const { covered, total } = share ?? { covered: 0, total: 0 };
  const passed = share ? meetsMinimum(share, minimum) : minimum === 0;
  return { measure, covered, total, minimum, passed };
}

/** What is not counted cannot lower a share, so its lack must fail the gate. */
function without(unmeasured: readonly string[], one: Gate): Gate {
  return unmeasured.length > 0 ? { ...one, passed: one.minimum === 0, unmeasured } : one;
}

/**
 * The project's own contracts are judged when there are any, and otherwise the shipped ones.
 * Those without source have no lines, and are judged by their messages. Nothing stands in for
 * their branches.
 */
export function judgeCoverage(
  summary: CoverageSummary,
  { lines, branches }: Minimums,
  { unmeasured = [], ownsShipped }: Scope = {},
): Gate[] {
  const isBlind = ({ owner, hasSource }: AbiCounts): boolean => owner === 'user' && !hasSource;
  const blind = summary.abis.filter(isBlind);
  const hasOwn = summary.judged === 'user' || blind.length + unmeasured.length > 0;
  const hasLines = summary.judged === 'user' || !hasOwn;
  const totals = hasLines && summary.totals.lines.total > 0 ? summary.totals : undefined;
  const gates: Gate[] = [];
  if (lines !== undefined && (hasLines || unmeasured.length > 0)) {
    gates.push(without(unmeasured, gate('lines', totals?.lines, lines)));
  }
  if (lines !== undefined && blind.length > 0) {
    gates.push(gate('messages', shareOf(...blind.map(({ messages }) => messages)), lines));
  }
  if (branches !== undefined) {
    const lacking = new Set([...unmeasured, ...blind.map(({ contract }) => contract)]);
    gates.push(without([...lacking], gate('branches', totals?.branches, branches)));
  }
  return hasOwn || ownsShipped ? gates : gates.map((one) => ({ ...one, ofShipped: true }));
}

export function describeGate(one: Gate): string {
  const { measure, covered, total, minimum, passed, unmeasured } = one;
  if (unmeasured && !passed) {
    const names = printable(unmeasured.join(', '));
    return `The ${measure} of ${names} were not measured, and the minimum is ${minimum}%. Each contract needs a coverage build, or a place in coverageExclude`;
  }
  if (total === 0 && passed) return `There are no ${measure} to cover`;
  if (total === 0) return `No ${measure} were measured, and the minimum is ${minimum}%`;
  const whose = measure === 'messages' ? ' in contracts without source' : '';
  const verdict = passed ? 'meets' : 'is below';
  return `Coverage of ${measure}${whose}, ${showPercent(one)} (${covered} of ${total}), ${verdict} the minimum of ${minimum}%`;
}
