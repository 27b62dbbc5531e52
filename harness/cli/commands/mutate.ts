import type { CommandModule, Options } from 'yargs';
import { lazy } from '../../base/lazy';
import { withPlayFlags } from '../flags';

const work = lazy(() => require('../run/mutate-command') as typeof import('../run/mutate-command'));

const text = { type: 'string', requiresArg: true } as const;
const choice = { ...text, group: 'Mutants:' };
const choices = { ...choice, array: true, nargs: 1 };

const FLAGS: Record<string, Options> = {
  contract: { ...choices, describe: "Only mutants in this contract's own crate (repeatable)" },
  file: { ...choices, describe: 'Only those in this folder, file or FILE:FIRST-LAST (repeatable)' },
  operator: {
    ...choices,
    describe: 'Only those of this operator, such as drop-check (repeatable)',
  },
  shard: { ...choice, describe: 'Only part I of N of the mutants, written I/N' },
  list: { type: 'boolean', group: 'Mutants:', describe: 'List the mutants, and test none' },
  jobs: {
    ...text,
    group: 'Running:',
    describe: 'Mutants to build at once: a number, or auto (default 1)',
  },
  'min-score': {
    ...text,
    group: 'Output:',
    describe: 'Exit 1 when the scenarios catch less than this percentage',
  },
  'report-dir': {
    ...text,
    group: 'Output:',
    describe: 'Write report.json, index.html and the other reports here',
  },
  json: {
    type: 'boolean',
    group: 'Output:',
    describe: 'Print report.json on stdout, and all else on stderr',
  },
};

export const command: CommandModule = {
  command: 'mutate [paths..]',
  describe: 'Plant bugs in a copy of your Rust, and list those that no scenario catches',
  builder: (yargs) => withPlayFlags(yargs, FLAGS),
  handler: async (flags) => {
    process.exitCode = await work().mutateCommand(flags);
  },
};
