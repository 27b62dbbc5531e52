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
        describe: 'A JSON file with a signed operation, or the hash of a mined operation',
      })
      .options({
        fork: text('Run it on a local copy of this chain, written ws://host:port[@block]'),
        state: text('Run it on this saved devnet'),
        scenario: text('Run this scenario first, to set up what the operation needs'),
        'entry-point': { ...DEVNET_FLAGS['entry-point'], group: 'Options:' },
        contract: {
          ...text('Decode calls with this .contract file (repeatable)'),
          array: true,
          nargs: 1,
        },
        unsafe: { type: 'boolean', describe: 'Turn off the ERC-7562 validation rules' },
        json: { type: 'boolean', describe: 'Print the explanation as JSON' },
      }),
  handler: async (flags) => {
    process.exitCode = await work().replay(flags);
  },
};
