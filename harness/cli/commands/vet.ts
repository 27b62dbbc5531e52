import type { CommandModule, Options } from 'yargs';
import { lazy } from '../../base/lazy';
import { output, withPlayFlags } from '../flags';

const work = lazy(() => require('../run/vet-command') as typeof import('../run/vet-command'));

const FLAGS: Record<string, Options> = {
  json: output.onOff('Print the findings and the checks on stdout, and everything else on stderr'),
};
/** Flags of `run` that would do nothing here. */
const WITHOUT = ['jobs', 'strict', 'as-recorded', 'fuzz-corpus'];

export const command: CommandModule = {
  command: 'vet [paths..]',
  describe: "Look for common mistakes in the scenarios' accounts, paymasters and factories",
  builder: (yargs) => withPlayFlags(yargs, FLAGS, WITHOUT),
  handler: async (flags) => {
    process.exitCode = await work().vetCommand(flags);
  },
};
