import { resolve } from 'node:path';
import type { Hex } from '../base/bytes';
import { summariseCoverage } from '../coverage/summary';
import type { ScenarioResult, StepResult } from '../scenario/result';
import type { Mutant } from './source/mutants';

function hasUncountedPart({ operations = [], outcome = '', fuzz }: StepResult): boolean {
  return (
    fuzz !== undefined ||
    operations.some(({ status }) => status === 'rejected' || status === 'pooled') ||
    [outcome, ...operations.map(({ reason = '' }) => reason)].some((text) =>
      /OutOfGas|out of weight/.test(text),
    )
  );
}

/** What one scenario ran of the unchanged contracts. */
export class Baseline {
  readonly index: number;
  /**
   * It ran code that coverage leaves out, as the validation of an operation that the bundler
   * refused is. So it may notice a change to any line of its contracts.
   */
  readonly hasUncountedCalls: boolean;
  readonly #codeHashes: Set<string>;
  /** By file, whether each line with code ran. Files that never ran are left out. */
  readonly #lines = new Map<string, Map<number, boolean>>();

  constructor({ index, steps, coverage }: ScenarioResult) {
    this.index = index;
    this.#codeHashes = new Set(Object.keys(coverage?.abis ?? {}));
    this.hasUncountedCalls =
      steps.some(hasUncountedPart) || Object.keys(coverage?.problems ?? {}).length > 0;
    for (const { path, lines, totals } of coverage ? summariseCoverage(coverage).files : []) {
      if (totals.lines.covered === 0) continue;
      this.#lines.set(resolve(path), new Map(lines.map(({ line, hits }) => [line, hits > 0])));
    }
  }

  uses(codeHash: Hex): boolean {
    return this.#codeHashes.has(codeHash);
  }

  /** Any line of the change will do: the first of a `matches!` is counted only if it matches. */
  covers(file: string, mutant: Mutant): boolean {
    const lines = [...(this.#lines.get(file) ?? [])];
    const runsIn = (span: Pick<Mutant, 'line' | 'endLine'>): boolean[] =>
      lines.filter(([line]) => line >= span.line && line <= span.endLine).map(([, ran]) => ran);
    const own = runsIn(mutant);
    // The compiler gives some lines no count. Such a line may have run if its function did.
    return (own.length > 0 ? own : runsIn(mutant.function)).includes(true);
  }
}
