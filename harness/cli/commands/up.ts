import type { CommandModule, Options } from 'yargs';
import { lazy } from '../../base/lazy';
import { BACKEND_FLAGS } from '../../launch/options';
import { DEVNET_FLAGS } from '../devnet-flags';
import { CONFIG_FLAG, flagGroup } from '../flags';

const work = lazy(() => require('../up/command') as typeof import('../up/command'));

const serving = flagGroup('Serving:');
const saving = flagGroup('Saving:');
const bundling = flagGroup('Bundler:');

const UP_FLAGS: Record<string, Options> = {
  grep: flagGroup('Options:').text(
    'Pick the scenario with this text in its name, if the file holds several',
  ),
  port: serving.text("Set the embedded chain's port (default 9944, or 0 for any free port)"),
  'bundler-port': serving.text("Set the bundler's port (default 3000, or 0 for any free port)"),
  'console-port': serving.text(
    "Set the web console's port (default 3001, or a free port if that is taken)",
  ),
  host: serving.text('Listen on this address (default 127.0.0.1)'),
  'allow-origin': serving.list(
    'Let web pages from this origin, or * for any, call the dev_* and debug_* methods (repeatable)',
  ),
  clock: {
    ...serving.text(
      'Stop the clock between blocks (still, the default), or follow real time (wall)',
    ),
    choices: ['still', 'wall'],
  },
  json: serving.onOff('Print the addresses as one line of JSON when ready'),
  state: saving.text(
    'Save the devnet to this file as it changes, and resume from the file if it exists',
  ),
  record: saving.text('Record what clients send in this file, as a scenario'),
  bundling: {
    ...bundling.text(
      'Send bundles automatically or only on request (default auto, or the mode saved in --state)',
    ),
    choices: ['auto', 'manual'],
  },
  unsafe: bundling.onOff('Turn off the ERC-7562 validation rules'),
  'bundler-debug': bundling.onOff(
    'Serve the debug_bundler_* methods, which by default are served only on a loopback address',
  ),
  bundler: bundling.list('Set a bundler parameter, written KEY=VALUE (repeatable)'),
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
