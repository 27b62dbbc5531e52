import { relative } from 'node:path';
import type { CommandModule } from 'yargs';
import { lazy } from '../../base/lazy';
import { printable } from '../../base/text';
import type { Role } from '../../scaffold/scaffold';

const scaffolding = lazy(
  () => require('../../scaffold/scaffold') as typeof import('../../scaffold/scaffold'),
);

const installation = lazy(
  () => require('../../scaffold/installation') as typeof import('../../scaffold/installation'),
);

type InitArguments = { folder: string } & Record<Role, string | undefined>;

const crateOption = (role: Role): { type: 'string'; describe: string } => ({
  type: 'string',
  describe: `Also create an ink! crate with this name for your own ${role} (default my_${role})`,
});

export const command: CommandModule<object, InitArguments> = {
  command: 'init [folder]',
  describe: 'Create a first scenario, a config file and a CI workflow',
  builder: (yargs) =>
    yargs
      .positional('folder', { type: 'string', default: '.', describe: "The project's folder" })
      .option('account', crateOption('account'))
      .option('paymaster', crateOption('paymaster')),
  handler: (args) => {
    const nameOf = (role: Role): string | undefined =>
      args[role] === '' ? `my_${role}` : args[role]?.toString();
    const crates = { account: nameOf('account'), paymaster: nameOf('paymaster') };
    const files = scaffolding().scaffold({ folder: args.folder, crates });

    const elsewhere = relative('', args.folder);
    const lines = [
      ...files.map(({ path, written }) => `${written ? 'wrote' : 'kept '}  ${relative('', path)}`),
      '',
      elsewhere ? `Next, in ${elsewhere}:` : 'Next:',
      '  npx --no-install aa-devnet run',
    ];
    process.stdout.write(`${lines.map(printable).join('\n')}\n`);
    const warning = installation().installationWarning(args.folder);
    if (warning) process.stderr.write(`warning: ${printable(warning)}\n`);
  },
};
