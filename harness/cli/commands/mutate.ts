import type { CommandModule, Options } from 'yargs';
import { lazy } from '../../base/lazy';
import { flagGroup, output, running, withPlayFlags } from '../flags';

const work = lazy(() => require('../run/mutate-command') as typeof import('../run/mutate-command'));

const mutants = flagGroup('Mutants:');

const FLAGS: Record<string, Options> = {
  contract: mutants.list("Mutate only this contract's own crate (repeatable)"),
  file: mutants.list(
    'Mutate only this folder, file or range of lines, written FILE:FIRST-LAST (repeatable)',
  ),
  operator: mutants.list('Make only this kind of change, such as drop-check (repeatable)'),
  shard: mutants.text('Split the mutants into N parts and test the Ith, written I/N'),
  list: mutants.onOff('List the mutants without testing them'),
  jobs: running.text('Build this many mutants in parallel, or auto for one per core (default 1)'),
  'min-score': output.text(
    'Exit with 1 if the scenarios catch less than this percentage of the mutants',
  ),
  'report-dir': output.text('Write report.json, index.html and the other reports to this folder'),
  json: output.onOff('Print report.json on stdout, and everything else on stderr'),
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
