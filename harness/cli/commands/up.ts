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
  grep: text('Options:', 'Pick the scenario with this text in its name, if the file holds several'),
  port: text(serving, "Set the embedded chain's port (default 9944, or 0 for any free port)"),
  'bundler-port': text(serving, "Set the bundler's port (default 3000, or 0 for any free port)"),
  'console-port': text(
    serving,
    "Set the web console's port (default 3001, or a free port if that is taken)",
  ),
  host: text(serving, 'Listen on this address (default 127.0.0.1)'),
  'allow-origin': {
    ...text(
      serving,
      'Let web pages from this origin, or * for any, call the dev_* and debug_* methods (repeatable)',
    ),
    ...repeatable,
  },
  clock: {
    ...text(
      serving,
      'Stop the clock between blocks (still, the default), or follow real time (wall)',
    ),
    choices: ['still', 'wall'],
  },
  json: {
    type: 'boolean',
    group: serving,
    describe: 'Print the addresses as one line of JSON when ready',
  },
  state: text(
    'Saving:',
    'Save the devnet to this file as it changes, and resume from the file if it exists',
  ),
  record: text('Saving:', 'Record what clients send in this file, as a scenario'),
  bundling: {
    ...text(
      bundling,
      'Send bundles automatically or only on request (default auto, or the mode saved in --state)',
    ),
    choices: ['auto', 'manual'],
  },
  unsafe: { type: 'boolean', group: bundling, describe: 'Turn off the ERC-7562 validation rules' },
  'bundler-debug': {
    type: 'boolean',
    group: bundling,
    describe:
      'Serve the debug_bundler_* methods, which by default are served only on a loopback address',
  },
  bundler: {
    ...text(bundling, 'Set a bundler parameter, written KEY=VALUE (repeatable)'),
    ...repeatable,
  },
};

export const command: CommandModule = {
  command: 'up [scenario]',
  describe: 'Start a chain, a bundler and the web console, and keep them running',
  builder: (yargs) =>
    yargs
      .positional('scenario', {
        type: 'string',
        describe: 'A scenario to run first, which sets up the chain',
      })
      .options({ ...UP_FLAGS, ...BACKEND_FLAGS, ...DEVNET_FLAGS, ...CONFIG_FLAG }),
  handler: async (flags) => {
    process.exitCode = await work().up(flags);
  },
};
