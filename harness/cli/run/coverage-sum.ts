import type { CoverageData } from '../../probe/coverage/data';
import { mergeCoverage } from '../../probe/coverage/merge';
import { coverageReport, type CoverageReport } from '../../report/coverage/coverage';
import type { ScenarioResult } from '../../scenario/result';
import type { RunSettings } from './settings';

/** Each scenario's counts are large, so only this many wait to be added up. */
const MAX_PARTS = 32;

/** Adds up the coverage of scenarios as they end. */
export class CoverageSum {
  #parts: CoverageData[] = [];

  /** Moves a result's coverage into the sum. */
  take(result: ScenarioResult): void {
    if (result.coverage) this.#parts.push(result.coverage);
    delete result.coverage;
    if (this.#parts.length > MAX_PARTS) this.#parts = [mergeCoverage(this.#parts)];
  }

  report({ minimums, selection }: RunSettings): CoverageReport {
    return coverageReport(mergeCoverage(this.#parts), minimums, selection.shard !== undefined);
  }
}
