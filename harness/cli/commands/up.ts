import type { CommandModule, Options } from 'yargs';
import { lazy } from '../../base/lazy';
import { BACKEND_FLAGS } from '../../launch/options';
import { DEVNET_FLAGS } from '../devnet-flags';
import { CONFIG_FLAG } from '../flags';

const work = lazy(() => require('../up/command') as typeof import('../up/command'));

function text(group: string, describe: string): Options {
  return { type: 'string', requiresArg: true, group, describe };
}

const [serving, bundling] = ['Serving:', 'Bundler:'];
const repeatable = { array: true, nargs: 1 };

const UP_FLAGS: Record<string, Options> = {
  grep: text('Options:', 'Of the scenarios in the file, the one with this text in its name'),
  port: text(serving, "The embedded chain's port (default 9944); 0 picks a free one"),
  'bundler-port': text(serving, "The bundler's port (default 3000); 0 picks a free one"),
  'console-port': text(serving, "The web console's port (default 3001, or a free one)"),
  host: text(serving, 'The address to bind (default 127.0.0.1)'),
  'allow-origin': {
    ...text(serving, 'An origin that may call dev_* and debug_* methods, or * (repeatable)'),
    ...repeatable,
  },
  clock: {
    ...text(serving, 'Whether time passes between blocks (default still)'),
    choices: ['still', 'wall'],
  },
  json: { type: 'boolean', group: serving, describe: 'When ready, print one line of JSON' },
  state: text('Keeping:', 'Save the devnet in this file as it changes, and resume from it'),
  record: text('Keeping:', 'Write what clients send to this file, as a scenario'),
  bundling: {
    ...text(bundling, 'When bundles go out (default auto, or as saved)'),
    choices: ['auto', 'manual'],
  },
  unsafe: { type: 'boolean', group: bundling, describe: 'Do not enforce the validation rules' },
  'bundler-debug': {
    type: 'boolean',
    group: bundling,
    describe: 'Serve debug_bundler_* (default: only on loopback)',
  },
  bundler: { ...text(bundling, 'Any parameter, as KEY=VALUE (repeatable)'), ...repeatable },
};

export const command: CommandModule = {
  command: 'up [scenario]',
  describe: 'Keep a devnet running, after playing the scenario if one is given',
  builder: (yargs) =>
    yargs
      .positional('scenario', { type: 'string', describe: 'A scenario file that sets it up' })
      .options({ ...UP_FLAGS, ...BACKEND_FLAGS, ...DEVNET_FLAGS, ...CONFIG_FLAG }),
  handler: async (flags) => {
    process.exitCode = await work().up(flags);
  },
};
