export type { PlayOptions, Progress } from './play';
export {
  openRunner,
  playScenario,
  runScenarios,
  stateOf,
  type Runner,
  type RunOptions,
} from './runner';
export {
  loadSuite,
  selectScenarios,
  suiteWarnings,
  writtenWarnings,
  type Selection,
  type Suite,
  type SuiteEntry,
} from './suite';
