import type { CommandModule } from 'yargs';
import { lazy } from '../../base/lazy';
import { printable } from '../../base/text';

const typegen = lazy(
  () => require('../../typegen/typegen') as typeof import('../../typegen/typegen'),
);

export const command: CommandModule<object, { artifacts: string[] | undefined; out: string }> = {
  command: 'typegen [artifacts..]',
  describe:
    'Write TypeScript types for contracts, so that a wrong message or argument does not compile',
  builder: (yargs) =>
    yargs
      .positional('artifacts', {
        type: 'string',
        array: true,
        describe: "Contract files, or names of shipped contracts. By default the project's own",
      })
      .option('out', {
        type: 'string',
        default: 'contract-types.ts',
        requiresArg: true,
        describe: 'The file to write',
      }),
  handler: ({ artifacts = [], out }) => {
    const names = typegen().writeTypes(artifacts, out);
    process.stdout.write(`${printable(`wrote  ${out}, for ${names.join(', ')}`)}\n`);
  },
};
