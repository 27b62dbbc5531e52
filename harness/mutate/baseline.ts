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

/** Whether any line of the span ran; `undefined` if none has a count. */
function ranIn(
  lines: ReadonlyMap<number, boolean>,
  span: Pick<Mutant, 'line' | 'endLine'>,
): boolean | undefined {
  let ran: boolean | undefined;
  for (let line = span.line; line <= span.endLine && !ran; line++) ran = lines.get(line) ?? ran;
  return ran;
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
    const lines = this.#lines.get(file);
    if (!lines) return false;
    // The compiler gives some lines no count. Such a line may have run if its function did.
    return ranIn(lines, mutant) ?? ranIn(lines, mutant.function) ?? false;
  }
}
