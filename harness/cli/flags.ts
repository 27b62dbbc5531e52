import type { Argv, Options } from 'yargs';
import { BACKEND_FLAGS } from '../launch/options';
import { DEVNET_FLAGS } from './devnet-flags';

/** What yargs parsed. No flag has a default there, so that the config file can supply it. */
export type Flags = Readonly<Record<string, unknown>>;

function flagsOf(group: string): Record<'text' | 'onOff', (describe: string) => Options> {
  return {
    text: (describe) => ({ type: 'string', requiresArg: true, group, describe }),
    onOff: (describe) => ({ type: 'boolean', group, describe }),
  };
}

const [choosing, running, output] = [flagsOf('Choosing:'), flagsOf('Running:'), flagsOf('Output:')];
const fuzzing = flagsOf('Fuzzing:');

export const CONFIG_FLAG = {
  config: {
    type: 'string',
    describe: 'The file of defaults (aa-devnet.config.yaml); --no-config reads none',
  },
} satisfies Record<string, Options>;

const STRICT_FLAG = { strict: running.onOff('Exit 1 on any warning') };

const PLAY_FLAGS = {
  grep: choosing.text('Only scenarios with this text in their name'),
  tag: { ...choosing.text('Only scenarios with this tag (repeatable)'), array: true, nargs: 1 },
  jobs: running.text('Scenarios to play at once: a number, or auto (default 1)'),
  'fail-on-skip': running.onOff('Count a skipped scenario as failed'),
  ...STRICT_FLAG,
  build: running.onOff('Build stale bundles first (default); --no-build only warns of them'),
  'as-recorded': running.onOff(
    'Play recordings with the code that they hold, not your current builds',
  ),
  'step-timeout': running.text('The longest that a step may take (default 2m)'),
  'scenario-timeout': running.text('The longest that a scenario may take (default 30m)'),
  seed: fuzzing.text('The seed of every search: a number, or random (default 1)'),
  'fuzz-runs': fuzzing.text('How many sequences each fuzz step tries, in place of its own runs'),
  'fuzz-time': fuzzing.text('Each fuzz step searches this long, or until it fails'),
  'fuzz-corpus': fuzzing.text('Keep the sequences that reach new code in this folder'),
  'counterexample-dir': fuzzing.text('Write what is found here (default counterexamples)'),
};

export const REPORT_FLAGS = {
  ...STRICT_FLAG,
  'min-coverage': output.text('Exit 1 when line coverage is below this percentage'),
  'min-branch-coverage': output.text('The same for branch coverage'),
  'add-coverage': output.text('Add the coverage that API or jest tests left in this folder'),
  'report-dir': output.text('Write report.json, junit.xml, index.html and lcov.info here'),
  json: output.onOff('Print report.json on stdout, and all else on stderr'),
};

export const RUN_FLAGS = {
  shard: choosing.text('Only part I of N, written I/N; `merge` joins the reports'),
  bail: running.onOff('Stop at the first scenario that fails'),
  watch: running.onOff('Keep running, and play again what a change affects'),
  trace: output.onOff('Print the call tree of every step'),
  logs: output.onOff('Print what contracts print with debug_println!'),
  coverage: output.onOff('Measure coverage of source, ABI and protocol'),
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
