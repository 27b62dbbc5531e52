// What a web bundler makes of the installed package.

import { execFileSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { packageFile } from '../../harness/base/package-files';

// Below node_modules, where the package finds its dependencies.
const site = join(process.env.AA_DEVNET_TEST_RUN, 'browser-bundle');
const installed = join(site, 'node_modules', 'aa-devnet');

beforeAll(() => {
  const args = ['scripts/bundle-client.mjs', join(installed, 'dist', 'browser')];
  execFileSync(process.execPath, args, { cwd: packageFile('') });
  copyFileSync(packageFile('package.json'), join(installed, 'package.json'));
  // Or the bundler would take our own package.json for the site's, and find dist/ through it.
  writeFileSync(join(site, 'package.json'), '{}');
});

async function librariesOf(names: string) {
  const { metafile } = await build({
    stdin: {
      contents: `export { ${names} } from 'aa-devnet/client';`,
      resolveDir: site,
    },
    bundle: true,
    platform: 'browser',
    format: 'esm',
    write: false,
    metafile: true,
    logLevel: 'silent',
  });
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  return inputs.filter((file) => file.includes('node_modules')).join('\n');
}

test('a wallet that only signs and sends gets no zod', async () => {
  expect(await librariesOf('BundlerClient, keySigner, signUserOp')).not.toContain('/zod/');
});

test('one that reads operations gets zod without its other languages', async () => {
  const libraries = await librariesOf('userOpFromJson');
  expect(libraries).toContain('/zod/');
  expect(libraries).not.toContain('/locales/fr.');
});
