import type { CommandModule } from 'yargs';
import { lazy } from '../../base/lazy';
import { printable } from '../../base/text';

const typegen = lazy(
  () => require('../../typegen/typegen') as typeof import('../../typegen/typegen'),
);

export const command: CommandModule<object, { artifacts: string[] | undefined; out: string }> = {
  command: 'typegen [artifacts..]',
  describe: 'Generate TypeScript types for the messages and events of contracts',
  builder: (yargs) =>
    yargs
      .positional('artifacts', {
        type: 'string',
        array: true,
        describe:
          "Contract files or names of shipped contracts (default: the project's own contracts)",
      })
      .option('out', {
        type: 'string',
        default: 'contract-types.ts',
        requiresArg: true,
        describe: 'Write the types to this file',
      }),
  handler: ({ artifacts = [], out }) => {
    const names = typegen().writeTypes(artifacts, out);
    process.stdout.write(`${printable(`wrote  ${out}, for ${names.join(', ')}`)}\n`);
  },
};
