export type { PlayOptions, Progress } from './play/options';
export {
  openRunner,
  playScenario,
  runScenarios,
  chainsOf,
  stateOf,
  type Runner,
  type RunOptions,
} from './play/runner';
export {
  allSkippedWarnings,
  loadSuite,
  selectScenarios,
  suiteWarnings,
  writtenWarnings,
  type Selection,
  type Suite,
  type SuiteEntry,
} from './load/suite';
