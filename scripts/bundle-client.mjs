// Writes the entry points that run in browsers as ES modules too. A web bundler cannot leave out
// the unused parts of CommonJS, so it would give a wallet all of zod and its translations.

import { writeFileSync } from 'node:fs';
import { argv } from 'node:process';
import { build } from 'esbuild';

const [outdir = 'dist/browser'] = argv.slice(2);

await build({
  entryPoints: [
    ...['harness/client.ts', 'harness/signers.ts', 'harness/sdk/polkadot-js.ts'],
    // These use zod, and are entry points only to get files of their own, which a wallet can leave out.
    ...['harness/protocol/operation-schema.ts', 'harness/contract/artifact.ts'],
    'harness/sdk/client/client.ts',
  ],
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  packages: 'external',
  target: 'es2022',
  logLevel: 'warning',
});
writeFileSync(`${outdir}/package.json`, JSON.stringify({ type: 'module', sideEffects: false }));
