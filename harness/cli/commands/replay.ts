import type { CommandModule, Options } from 'yargs';
import { lazy } from '../../base/lazy';
import { DEVNET_FLAGS } from '../devnet-flags';

const work = lazy(() => require('../replay/command') as typeof import('../replay/command'));

const text = (describe: string): Options => ({ type: 'string', requiresArg: true, describe });

export const command: CommandModule = {
  command: 'replay <operation>',
  describe: 'Run an operation again and explain it with a trace',
  builder: (yargs) =>
    yargs
      .positional('operation', {
        type: 'string',
        describe: 'A JSON file, as it was sent to a bundler; or the hash of a mined operation',
      })
      .options({
        fork: text('The chain that it was meant for: ws://host:port[@block]'),
        state: text('A saved devnet to run it on'),
        scenario: text('A scenario that sets up what it needs'),
        'entry-point': { ...DEVNET_FLAGS['entry-point'], group: 'Options:' },
        contract: {
          ...text('A bundle that decodes its calls (repeatable)'),
          array: true,
          nargs: 1,
        },
        unsafe: { type: 'boolean', describe: 'Do not enforce the validation rules' },
        json: { type: 'boolean', describe: 'Print the explanation as JSON' },
      }),
  handler: async (flags) => {
    process.exitCode = await work().replay(flags);
  },
};
