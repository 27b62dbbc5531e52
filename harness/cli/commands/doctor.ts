import type { CommandModule } from 'yargs';
import { EXIT } from '../../base/exit-code';
import { lazy } from '../../base/lazy';
import { printable } from '../../base/text';
import type { Diagnosis } from '../../launch/diagnose';
import { BACKEND_FLAGS, backendOptionsOf, checkBackendOptions } from '../../launch/options';

const launch = lazy(
  () => require('../../launch/diagnose') as typeof import('../../launch/diagnose'),
);

function format({ backend, available, detail, hint }: Diagnosis): string {
  const head = `${backend.padEnd(10)} ${(available ? 'ready' : 'unavailable').padEnd(12)} `;
  const advice = hint === undefined ? '' : `${' '.repeat(head.length)}${printable(hint)}\n`;
  return `${head}${printable(detail)}\n${advice}`;
}

export const command: CommandModule<object, { json: boolean }> = {
  command: 'doctor',
  describe: 'Check which backends and build tools work on this machine',
  builder: (yargs) =>
    yargs.options({
      backend: { ...BACKEND_FLAGS.backend, describe: 'Exit with 3 unless this backend can run' },
      'node-binary': BACKEND_FLAGS['node-binary'],
      json: { type: 'boolean', default: false, describe: 'Print the findings as JSON' },
    }),
  handler: async (args) => {
    const options = backendOptionsOf(args);
    const wanted = checkBackendOptions({ backend: options.backend });
    const backends = await launch().diagnose(
      options,
      wanted === 'remote' ? options.backend : undefined,
    );
    const rust = await launch().diagnoseRust();
    const rows = [...backends, { backend: 'rust', ...rust }];
    process.stdout.write(
      args.json ? `${JSON.stringify({ backends, rust })}\n` : rows.map(format).join(''),
    );
    const canRun = backends.some(({ backend, available }) => backend === wanted && available);
    if (!canRun) process.exitCode = EXIT.environment;
  },
};
