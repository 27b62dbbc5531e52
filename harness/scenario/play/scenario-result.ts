import { Interruption, UnsupportedError } from '../../base/errors';
import { distinctWarnings, type Warning } from '../../base/warning';
import { failureOf } from '../failure';
import { stepsOf } from '../load/program';
import { writtenWarnings, type SuiteEntry } from '../load/suite';
import type { ScenarioResult, StepResult } from '../result';
import { plainResult } from './step-result';

export type Ending = Pick<ScenarioResult, 'status' | 'skipReason' | 'failure'>;

export const INTERRUPTED = 'The run was interrupted';
export const BAILED = 'An earlier scenario failed';

/** A scenario's result. The steps that were not reached are listed once each, as skipped. */
export function resultOf(
  entry: SuiteEntry,
  ending: Ending,
  steps: StepResult[] = [],
  played: readonly Warning[] = [],
): ScenarioResult {
  const warnings = distinctWarnings([...writtenWarnings(entry), ...played]);
  const { name, file, line, index, tags } = entry;
  const all = 'scenario' in entry && steps.length === 0 ? stepsOf(entry.scenario.program) : [];
  const unreached = all.map((step) => plainResult({ step, iteration: [], indices: [] }, 'skipped'));
  return {
    name,
    file,
    line,
    index,
    tags,
    ...ending,
    ...(warnings.length > 0 && { warnings }),
    steps: [...steps, ...unreached],
    durationMs: 0,
  };
}

/** How a scenario ends that was stopped by this error. */
export function endingOf(error: unknown, entry: SuiteEntry, failOnSkip = false): Ending {
  if (error instanceof Interruption) return { status: 'skipped', skipReason: INTERRUPTED };
  const failure = failureOf(error, { file: entry.file, line: entry.line });
  if (!(error instanceof UnsupportedError)) return { status: 'failed', failure };
  if (!failOnSkip) return { status: 'skipped', skipReason: error.message };
  const hint = 'Skips count as failures in this run.';
  return { status: 'failed', failure: { ...failure, kind: 'expectation', hint } };
}

/** The result under `--strict`. */
export function failOnWarning(result: ScenarioResult): ScenarioResult {
  const { skipReason, ...rest } = result;
  const [first] = result.warnings ?? [];
  if (!first || result.failure || skipReason === INTERRUPTED) return result;
  const { code, message, file = result.file, line = result.line } = first;
  const hint = `This is the warning "${code}". Warnings count as failures in this run.`;
  return { ...rest, status: 'failed', failure: { kind: 'expectation', message, file, line, hint } };
}
