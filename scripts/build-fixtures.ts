import { relative } from 'node:path';
import { parseArgs } from 'node:util';
import { exitCodeFor } from '../harness/base/exit-code';
import { packageFile } from '../harness/base/package-files';
import { RUNTIMES } from '../harness/executor/engine/files';
import { formatError } from '../harness/report/terminal/error';
import { buildContracts, type BuiltFile } from '../harness/toolchain/build';
import { buildCrypto } from './build-crypto';
import { buildEngine } from './build-engine';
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
  const contracts = names.filter((name) => ![...RUNTIMES, 'engine', 'crypto'].includes(name));
  if (names.length === 0 || contracts.length > 0) {
    await buildContracts({ ...shared, path: packageFile('contracts'), names: contracts, coverage });
  }
  for (const runtime of RUNTIMES) {
    if (names.length === 0 || names.includes(runtime)) await buildRuntime(runtime, shared);
  }
  if (names.length === 0 || [...RUNTIMES, 'engine'].some((name) => names.includes(name))) {
    await buildEngine(shared);
  }
  if (names.length === 0 || names.includes('crypto')) await buildCrypto(shared);
}

main().catch((error: unknown) => {
  process.stderr.write(formatError(error));
  process.exitCode = exitCodeFor(error);
});
