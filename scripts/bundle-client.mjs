// Writes the entry points that run in browsers as ES modules too. A web bundler cannot leave out
// the unused parts of CommonJS, so it would give a wallet all of zod and its translations.

import { writeFileSync } from 'node:fs';
import { argv } from 'node:process';
import { build } from 'esbuild';

const [outdir = 'dist/browser'] = argv.slice(2);

await build({
  // The schema is an entry point only to get a file of its own, which most wallets leave out.
  entryPoints: ['harness/client.ts', 'harness/signers.ts', 'harness/protocol/operation-schema.ts'],
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  packages: 'external',
  target: 'es2022',
  logLevel: 'warning',
});
writeFileSync(`${outdir}/package.json`, JSON.stringify({ type: 'module', sideEffects: false }));
