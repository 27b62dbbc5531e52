import { relative } from 'node:path';
import { parseArgs } from 'node:util';
import { DevnetError, EnvironmentError } from '../harness/base/errors';
import { packageFile } from '../harness/base/package-files';
import { buildContracts, type BuiltFile } from '../harness/toolchain/build';
import { buildRuntime } from './build-runtime';

const log = (text: string): void => void process.stderr.write(text);

function onFile({ path, rebuilt }: BuiltFile): void {
  console.log(`${rebuilt ? 'built' : 'fresh'}  ${relative('', path)}`);
}

async function main(): Promise<void> {
  const { values, positionals: names } = parseArgs({
    allowPositionals: true,
    options: { 'no-coverage': { type: 'boolean' }, force: { type: 'boolean' } },
  });
  const shared = { outDir: packageFile('fixtures'), force: values.force, log, onFile };
  const coverage = !values['no-coverage'];
  const contracts = names.filter((name) => name !== 'runtime');
  if (names.length === 0 || contracts.length > 0) {
    await buildContracts({ ...shared, path: packageFile('contracts'), names: contracts, coverage });
  }
  if (names.length === 0 || names.includes('runtime')) await buildRuntime(shared);
}

main().catch((error: unknown) => {
  if (!(error instanceof DevnetError)) throw error;
  console.error([error.place?.file, error.message, error.hint].filter(Boolean).join('\n'));
  process.exitCode = error instanceof EnvironmentError ? 3 : 2;
});
