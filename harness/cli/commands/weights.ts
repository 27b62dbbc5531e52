import type { CommandModule, Options } from 'yargs';
import { lazy } from '../../base/lazy';
import { flagGroup, withPlayFlags } from '../flags';

const commands = lazy(
  () => require('../run/weights-commands') as typeof import('../run/weights-commands'),
);

const { text } = flagGroup('Snapshot:');
const file = text('Use this snapshot file (default aa-devnet.weights.json)');
const tolerance = text('Let a figure rise or fall by this percentage (default 0)');

function subcommand(
  name: 'write' | 'check' | 'table',
  describe: string,
  own: Record<string, Options>,
): CommandModule {
  return {
    command: `${name} [paths..]`,
    describe,
    builder: (yargs) => withPlayFlags(yargs, own),
    handler: async (flags) => {
      process.exitCode = await commands()[name](flags);
    },
  };
}

export const command: CommandModule = {
  command: 'weights',
  describe: 'Record, check or print the weight and storage deposit that scenarios use',
  builder: (yargs) =>
    yargs
      .command(subcommand('write', "Write each step's figures to the snapshot file", { file }))
      .command(
        subcommand('check', 'Exit with 1 if the figures differ from the snapshot file', {
          file,
          tolerance,
        }),
      )
      .command(
        subcommand('table', "Print the weight of each contract's messages, and of whole steps", {}),
      )
      .demandCommand(1, 'Expected weights write, weights check or weights table'),
  handler: () => undefined,
};
