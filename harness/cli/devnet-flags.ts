import type { Options } from 'yargs';
import type { DevnetOptions } from '../devnet/provider';

const text = { type: 'string', requiresArg: true, group: 'Backend:' } as const;
const FUNDING_KEY_VARIABLE = 'AA_DEVNET_FUNDING_KEY';

export const DEVNET_FLAGS = {
  'entry-point': {
    ...text,
    describe: 'Use the EntryPoint at this address instead of deploying a new one',
  },
  'funding-key': {
    ...text,
    describe: `Pay for set-up with the key of this secret URI (or set ${FUNDING_KEY_VARIABLE})`,
  },
} as const satisfies Record<string, Options>;

export function devnetOptionsOf(argv: {
  'entry-point'?: string | undefined;
  'funding-key'?: string | undefined;
}): Pick<DevnetOptions, 'entryPoint' | 'fundingKey'> {
  const fundingKey = argv['funding-key'] ?? (process.env[FUNDING_KEY_VARIABLE] || undefined);
  return { entryPoint: argv['entry-point'], fundingKey };
}
