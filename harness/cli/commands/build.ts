import { relative } from 'node:path';
import type { CommandModule } from 'yargs';
import { lazy } from '../../base/lazy';
import { printable } from '../../base/text';

const toolchain = lazy(
  () => require('../../toolchain/build') as typeof import('../../toolchain/build'),
);

interface BuildArguments {
  crate: string;
  package: string[] | undefined;
  'out-dir': string | undefined;
  coverage: boolean;
  force: boolean;
}

export const command: CommandModule<object, BuildArguments> = {
  command: 'build [crate]',
  describe: 'Compile an ink! contract, or every contract in a workspace',
  builder: (yargs) =>
    yargs
      .positional('crate', {
        type: 'string',
        default: '.',
        describe: 'The folder of a crate or a workspace',
      })
      .option('package', {
        alias: 'p',
        type: 'string',
        array: true,
        nargs: 1,
        describe: 'Build only this contract of the workspace (repeatable)',
      })
      .option('out-dir', {
        type: 'string',
        requiresArg: true,
        describe: 'Write the built files to this folder',
        defaultDescription: 'target/ink in the workspace',
      })
      .option('coverage', {
        type: 'boolean',
        default: true,
        describe:
          'Also make the builds that coverage and panic messages need (--no-coverage leaves them out)',
      })
      .option('force', {
        type: 'boolean',
        default: false,
        describe: 'Rebuild contracts that are up to date',
      }),
  handler: async (args) => {
    await toolchain().buildContracts({
      path: args.crate,
      names: args.package,
      outDir: args.outDir,
      coverage: args.coverage,
      force: args.force,
      log: (text) => process.stderr.write(text),
      onWarning: (message) => process.stderr.write(`warning: ${printable(message)}\n`),
      onFile: ({ path, rebuilt }) =>
        console.log(`${rebuilt ? 'built' : 'fresh'}  ${printable(relative('', path))}`),
    });
  },
};
