import type { CoverageData, Owner } from '../../coverage/data';
import { summariseCoverage, type Totals } from '../../coverage/summary';
import { judgeCoverage, type Gate, type Minimums, type Scope } from './gate';

/** Coverage as report.json holds it. */
export interface CoverageReport extends Scope {
  /** Of the user's source if there is any, and otherwise of the shipped contracts'. */
  totals: Totals;
  files: ({ path: string; owner: Owner } & Totals)[];
  minimums: Minimums;
  /** None in one of several shards, which holds only part of the coverage. */
  gates: Gate[];
  /** The counts that all else is worked out from. Those of shards add up. */
  counts: CoverageData;
}

export function coverageReport(
  counts: CoverageData,
  minimums: Minimums,
  isPart: boolean,
  scope: Scope = {},
): CoverageReport {
  const summary = summariseCoverage(counts);
  const unmeasured = [...new Set(scope.unmeasured)].sort();
  const { ownsShipped } = scope;
  return {
    totals: summary.totals,
    files: summary.files.map(({ path, owner, totals }) => ({ path, owner, ...totals })),
    minimums,
    ...(unmeasured.length > 0 && { unmeasured }),
    ...(ownsShipped && { ownsShipped }),
    gates: isPart ? [] : judgeCoverage(summary, minimums, { unmeasured, ownsShipped }),
    counts,
  };
}
