import type { CommandModule, Options } from 'yargs';
import { lazy } from '../../base/lazy';
import { withPlayFlags } from '../flags';

const work = lazy(() => require('../run/mutate-command') as typeof import('../run/mutate-command'));

const text = { type: 'string', requiresArg: true } as const;
const choice = { ...text, group: 'Mutants:' };
const choices = { ...choice, array: true, nargs: 1 };

const FLAGS: Record<string, Options> = {
  contract: { ...choices, describe: "Mutate only this contract's own crate (repeatable)" },
  file: {
    ...choices,
    describe:
      'Mutate only this folder, file or range of lines, written FILE:FIRST-LAST (repeatable)',
  },
  operator: {
    ...choices,
    describe: 'Make only this kind of change, such as drop-check (repeatable)',
  },
  shard: { ...choice, describe: 'Split the mutants into N parts and test the Ith, written I/N' },
  list: { type: 'boolean', group: 'Mutants:', describe: 'List the mutants without testing them' },
  jobs: {
    ...text,
    group: 'Running:',
    describe: 'Build this many mutants in parallel, or auto for one per core (default 1)',
  },
  'min-score': {
    ...text,
    group: 'Output:',
    describe: 'Exit with 1 if the scenarios catch less than this percentage of the mutants',
  },
  'report-dir': {
    ...text,
    group: 'Output:',
    describe: 'Write report.json, index.html and the other reports to this folder',
  },
  json: {
    type: 'boolean',
    group: 'Output:',
    describe: 'Print report.json on stdout, and everything else on stderr',
  },
};

export const command: CommandModule = {
  command: 'mutate [paths..]',
  describe:
    'Put bugs (mutants) into a copy of your Rust source, and list those that no scenario catches',
  builder: (yargs) => withPlayFlags(yargs, FLAGS),
  handler: async (flags) => {
    process.exitCode = await work().mutateCommand(flags);
  },
};
