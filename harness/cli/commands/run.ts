import type { CommandModule } from 'yargs';
import { lazy } from '../../base/lazy';
import { RUN_FLAGS, withPlayFlags } from '../flags';

const work = lazy(() => require('../run/command') as typeof import('../run/command'));

export const command: CommandModule = {
  command: 'run [paths..]',
  describe: 'Run scenario files and report the results',
  builder: (yargs) => withPlayFlags(yargs, RUN_FLAGS),
  handler: async (flags) => {
    process.exitCode = await work().run(flags);
  },
};
