import type { CommandModule } from 'yargs';
import { lazy } from '../../base/lazy';
import { CONFIG_FLAG, REPORT_FLAGS } from '../flags';

const work = lazy(() => require('../run/merge-command') as typeof import('../run/merge-command'));

export const command: CommandModule = {
  command: 'merge <reports..>',
  describe: 'Combine the reports of a run that was split with --shard',
  builder: (yargs) =>
    yargs
      .positional('reports', {
        type: 'string',
        describe: "Each shard's report.json, or folders to search for them",
      })
      .options({ ...REPORT_FLAGS, ...CONFIG_FLAG }),
  handler: async (flags) => {
    process.exitCode = await work().merge(flags);
  },
};
