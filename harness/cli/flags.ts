import type { Argv, Options } from 'yargs';
import { BACKEND_FLAGS } from '../launch/options';
import { DEVNET_FLAGS } from './devnet-flags';

/** What yargs parsed. No flag has a default there, so that the config file can supply it. */
export type Flags = Readonly<Record<string, unknown>>;

/** Declares flags that --help lists under this heading. A `list` may be given several times. */
export function flagGroup(
  group: string,
): Record<'text' | 'list' | 'onOff', (describe: string) => Options> {
  const text = (describe: string): Options => ({
    type: 'string',
    requiresArg: true,
    group,
    describe,
  });
  return {
    text,
    list: (describe) => ({ ...text(describe), array: true, nargs: 1 }),
    onOff: (describe) => ({ type: 'boolean', group, describe }),
  };
}

const choosing = flagGroup('Choosing:');
const fuzzing = flagGroup('Fuzzing:');
export const running = flagGroup('Running:');
export const output = flagGroup('Output:');

export const CONFIG_FLAG = {
  config: {
    type: 'string',
    describe:
      'Read defaults from this file instead of aa-devnet.config.yaml (--no-config reads none)',
  },
} satisfies Record<string, Options>;

const STRICT_FLAG = { strict: running.onOff('Exit with 1 if there is any warning') };

const PLAY_FLAGS = {
  grep: choosing.text('Run only the scenarios with this text in their name'),
  tag: choosing.list('Run only the scenarios with this tag (repeatable)'),
  jobs: running.text('Run this many scenarios in parallel, or auto for one per core (default 1)'),
  'fail-on-skip': running.onOff('Count a skipped scenario as failed'),
  ...STRICT_FLAG,
  build: running.onOff(
    'Rebuild contracts whose source has changed (the default; --no-build only warns)',
  ),
  'as-recorded': running.onOff(
    'Run recordings with the contract code stored in them, instead of your current builds',
  ),
  'step-timeout': running.text('Fail a step that takes longer than this (default 2m)'),
  'scenario-timeout': running.text('Fail a scenario that takes longer than this (default 30m)'),
  seed: fuzzing.text('Set the fuzzer seed to a number, or to random (default 1)'),
  'fuzz-runs': fuzzing.text(
    'Make each fuzz step try this many sequences, instead of its own number of runs',
  ),
  'fuzz-time': fuzzing.text('Run each fuzz step for this long, or until it finds a failure'),
  'fuzz-corpus': fuzzing.text(
    'Save the sequences that reach new code in this folder, and reuse them',
  ),
  'counterexample-dir': fuzzing.text(
    'Write a scenario for each failure found to this folder (default counterexamples)',
  ),
};

export const REPORT_FLAGS = {
  ...STRICT_FLAG,
  'min-coverage': output.text('Exit with 1 if line coverage is below this percentage'),
  'min-branch-coverage': output.text('Exit with 1 if branch coverage is below this percentage'),
  'add-coverage': output.text('Add the coverage that API or jest tests saved in this folder'),
  'report-dir': output.text(
    'Write report.json, junit.xml, index.html and lcov.info to this folder',
  ),
  json: output.onOff('Print report.json on stdout, and everything else on stderr'),
};

export const RUN_FLAGS = {
  shard: choosing.text(
    'Split the suite into N parts and run the Ith, written I/N (`merge` combines the reports)',
  ),
  bail: running.onOff('Stop at the first scenario that fails'),
  watch: running.onOff('Watch the files, and rerun the scenarios that a change affects'),
  trace: output.onOff('Print the call tree of every step'),
  logs: output.onOff('Print what contracts write with debug_println!'),
  coverage: output.onOff('Measure which lines, branches and messages of the contracts ran'),
  ...REPORT_FLAGS,
};

/** The arguments of every command that plays scenarios. */
export function withPlayFlags(
  yargs: Argv,
  own: Record<string, Options>,
  without: readonly string[] = [],
): Argv {
  const shared = Object.entries(PLAY_FLAGS).filter(([name]) => !without.includes(name));
  return yargs
    .positional('paths', {
      type: 'string',
      describe: 'Scenario files, or folders of them',
      defaultDescription: './scenarios',
    })
    .options({
      ...Object.fromEntries(shared),
      ...own,
      ...BACKEND_FLAGS,
      ...DEVNET_FLAGS,
      ...CONFIG_FLAG,
    });
}
