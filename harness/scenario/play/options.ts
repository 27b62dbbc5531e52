import type { FuzzReport } from '../../fuzz/statistics';
import type { FuzzSettings } from '../fuzz/settings';
import type { SuiteEntry } from '../load/suite';
import type { ScenarioResult, StepResult } from '../result';

export type Progress =
  | { type: 'start'; entry: SuiteEntry }
  | { type: 'step'; entry: SuiteEntry; step: StepResult }
  | { type: 'fuzz'; entry: SuiteEntry; fuzz: FuzzReport }
  | { type: 'end'; entry: SuiteEntry; result: ScenarioResult };

export interface PlayOptions {
  /** A scenario that the backend cannot run fails, in place of being skipped. */
  failOnSkip?: boolean | undefined;
  /** A scenario that warns fails. */
  strict?: boolean | undefined;
  /** It is played for what it leaves behind, so it need not test anything. */
  isSetUp?: boolean | undefined;
  /** Which steps get a trace, besides one that fails. `sample` leaves out late passes of a `repeat`. */
  trace?: boolean | 'sample' | undefined;
  /** Collects what contracts print. */
  logs?: boolean | undefined;
  /** A scenario that fails by a panic is played again, once a missing coverage build is made. */
  build?: boolean | undefined;
  coverage?: boolean | undefined;
  fuzz?: FuzzSettings | undefined;
  /** A recording plays the code that it holds, and not the current builds of the user's contracts. */
  asRecorded?: boolean | undefined;
  /** Measures each call of a contract, also those that other contracts make. */
  messageWeights?: boolean | undefined;
  stepTimeoutMs?: number | undefined;
  scenarioTimeoutMs?: number | undefined;
  /** Stops the run. What is not finished counts as skipped. */
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}
