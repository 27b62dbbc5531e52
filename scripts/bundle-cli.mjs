// Joins the command line and the libraries that every run needs into one file. Finding and
// reading their 500 files one by one would take as long as the rest of a short run.

import { createHash } from 'node:crypto';
import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';
import { build } from 'esbuild';

// The tests name another file. It must lie two folders below the package's root, as this one does.
const OUTPUT = process.argv[2] ?? 'dist/cli/bundle.js';
const ON_EVERY_RUN =
  /^(@noble\/|@polkadot-api\/|@scure\/|(fastest-levenshtein|fzstd|picocolors|scale-ts|yaml|yargs|zod)$)/;

const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const declared = { ...dependencies, ...peerDependencies };

/** Leaves the other libraries to be loaded on use, and refuses one that users would not have. */
function place({ path, importer }) {
  const [name] = /^(@[^/]+\/)?[^/]+/.exec(path);
  if (importer.includes('node_modules') || path.startsWith('node:')) return undefined;
  // Only a run from source asks for ts-node.
  if (name in declared || name === 'ts-node') {
    return ON_EVERY_RUN.test(name) ? undefined : { external: true };
  }
  return { errors: [{ text: `${name} is not among the dependencies` }] };
}

const { metafile } = await build({
  entryPoints: ['./harness/cli/main.ts'],
  outfile: OUTPUT,
  bundle: true,
  platform: 'node',
  target: 'node20',
  plugins: [{ name: 'place', setup: (hooks) => hooks.onResolve({ filter: /^[@a-z]/ }, place) }],
  minifyWhitespace: true,
  legalComments: 'none',
  logLevel: 'warning',
  metafile: true,
});

const folders = Object.keys(metafile.inputs).flatMap(
  (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
);
for (const folder of new Set(folders)) {
  const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  const terms = file ? readFileSync(join(folder, file), 'utf8') : license;
  appendFileSync(OUTPUT, `\n${`Includes ${name}:\n${terms}`.trim().replace(/^/gm, '// ')}\n`);
}

// harness/cli/start.ts tells builds apart by this line.
appendFileSync(OUTPUT, `// ${createHash('sha256').update(readFileSync(OUTPUT)).digest('hex')}`);
