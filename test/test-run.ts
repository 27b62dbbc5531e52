// What is made once in a run of jest. No later run sees it, so it is never older than the source.

import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../harness/base/package-files';

const folder = process.env.AA_DEVNET_TEST_RUN!;

export const sharedFile = (name: string): string => join(folder, name);

/** The command line, bundled as it ships. It starts several times faster than through ts-node. */
export function bundledCli(): string {
  const file = sharedFile('cli.js');
  if (existsSync(file)) return file;
  // Another worker may be making it too.
  const own = sharedFile(`cli-${process.pid}.js`);
  execFileSync(process.execPath, ['scripts/bundle-cli.mjs', own], { cwd: packageFile() });
  appendFileSync(own, `\nrequire(${JSON.stringify(packageFile('test', 'v8-flags.cjs'))});`);
  renameSync(own, file);
  return file;
}

/** For the helpers of tests that need more than Node, which `npm test` must not. */
export function requireSlowFile(): void {
  if (expect.getState().testPath?.endsWith('.slow.test.ts')) return;
  throw new Error('A test that needs Rust or a browser belongs in a file named *.slow.test.ts');
}
