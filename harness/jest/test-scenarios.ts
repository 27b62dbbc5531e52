import { afterAll, describe, test } from '@jest/globals';
import { checkKeys } from '../base/arguments';
import { printable } from '../base/text';
import { describeWarning, distinctWarnings, type Warning } from '../base/warning';
import { CoverageDir, type CoverageDirOption } from '../devnet/coverage-dir';
import { describeFailure } from '../report/terminal/failure';
import { PLAIN } from '../report/terminal/terminal';
import {
  allSkippedWarnings,
  loadSuite,
  openRunner,
  selectScenarios,
  suiteWarnings,
  writtenWarnings,
  type SuiteEntry,
} from '../scenario';
import type { RunOptions, Selection } from '../scenario';
import { stepsOf } from '../scenario/load/program';
import { staleArtifactWarnings } from '../scenario/load/suite-artifacts';
import { checkShard } from '../scenario/load/suite';
import { NO_JEST_TIMEOUT } from './use-devnet';

export type TestScenariosOptions = Selection &
  CoverageDirOption &
  Pick<
    RunOptions,
    | 'devnet'
    | 'failOnSkip'
    | 'strict'
    | 'asRecorded'
    | 'stepTimeoutMs'
    | 'scenarioTimeoutMs'
    | 'fuzz'
  >;

const OPTIONS = [
  ...['grep', 'tags', 'shard', 'devnet', 'coverageDir'],
  ...['failOnSkip', 'strict', 'asRecorded', 'stepTimeoutMs', 'scenarioTimeoutMs', 'fuzz'],
];

function checkOptions(options: TestScenariosOptions): void {
  checkKeys(options, OPTIONS);
  checkShard(options.shard);
}

/** Jest must know of a skip before the test starts. */
function skipReason(entry: SuiteEntry, { devnet }: TestScenariosOptions): string | undefined {
  if (!('scenario' in entry)) return undefined;
  const isEmbedded = (devnet?.backend ?? 'embedded') === 'embedded';
  const step = isEmbedded ? undefined : stepsOf(entry.scenario.program).find(({ needs }) => needs);
  return entry.scenario.skip ?? (step && `a real node has no ${step.needs}`);
}

const describeAll = (warnings: readonly Warning[]): string =>
  distinctWarnings(warnings)
    .map((warning) => printable(describeWarning(warning)))
    .join('\n');

function show(warnings: readonly Warning[]): void {
  if (warnings.length > 0) console.warn(describeAll(warnings));
}

/** The scenario's line says where; our own frames would only bury it. */
function withoutFrames(message: string): Error {
  return Object.assign(new Error(message), { stack: message });
}

/**
 * Makes a jest test of each scenario in these files and folders.
 *
 *     testScenarios('scenarios', { tags: ['paymaster'] });
 */
export function testScenarios(
  paths: string | readonly string[],
  options: TestScenariosOptions = {},
): void {
  checkOptions(options);
  const loaded = loadSuite([paths].flat());
  const suite = selectScenarios(loaded, options);
  const reasonToSkip = (entry: SuiteEntry): string | undefined =>
    options.failOnSkip ? undefined : skipReason(entry, options);
  // These belong to no test that runs.
  const warnings = [
    ...suiteWarnings(loaded, [paths].flat(), options),
    ...allSkippedWarnings(loaded, options),
    ...staleArtifactWarnings(suite),
    ...suite.filter(reasonToSkip).flatMap(writtenWarnings),
  ];
  if (!options.strict) show(warnings);
  else if (warnings.length > 0) {
    test('the scenarios load without a warning', () => {
      throw withoutFrames(describeAll(warnings));
    });
  }
  const coverage = CoverageDir.open(options.coverageDir);
  // A skip that shows only at run time fails: jest would count it as passed.
  const runner = openRunner({ ...options, failOnSkip: true, coverage: coverage !== undefined });
  afterAll(() => runner.close(), NO_JEST_TIMEOUT);

  async function play(entry: SuiteEntry): Promise<void> {
    const result = await runner.runOne(entry);
    if (result.coverage) coverage?.write(result.coverage);
    show(result.warnings ?? []);
    if (result.status !== 'passed') throw withoutFrames(describeFailure(result, PLAIN).join('\n'));
  }

  for (const file of new Set(suite.map((entry) => entry.file))) {
    describe(file, () => {
      for (const entry of suite.filter((each) => each.file === file)) {
        const reason = reasonToSkip(entry);
        if (reason) test.skip(`${entry.name} (${reason})`, () => play(entry));
        else test(entry.name, () => play(entry), NO_JEST_TIMEOUT);
      }
    });
  }
}
