import type { Warning } from '../base/warning';
import type { ScenarioResult } from '../scenario/result';
import type { CoverageReport } from './coverage/coverage';

/** What only the results of a whole suite show. Of shards, `merge` finds these. */
export function wholeSuiteWarnings(
  results: readonly ScenarioResult[],
  coverage: CoverageReport | undefined,
): Warning[] {
  const warnings: Warning[] = [];
  if (results.length > 0 && results.every(({ status }) => status === 'skipped')) {
    warnings.push({
      code: 'all-skipped',
      message: 'Every scenario was skipped, so nothing was tested.',
    });
  }
  if (coverage?.gates.some(({ ofShipped }) => ofShipped)) {
    warnings.push({
      code: 'no-own-contracts',
      message:
        'The project has no contract of its own, so the coverage minimum was applied to the ' +
        'shipped ones that ran. Build yours, or drop the minimum.',
    });
  }
  return warnings;
}
