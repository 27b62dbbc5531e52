import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { lock } from 'proper-lockfile';
import { packageFile } from '../harness/base/package-files';
import type { Report } from '../harness/report/report';
import { spawnCli } from './cli/helpers';
import { sharedFile } from './test-run';

export const SUITE_TIMEOUT = 30 * 60_000;

/** Plays scenarios/ as `npm start` does. */
export async function playShippedSuite(...flags: string[]): Promise<Report> {
  const args = ['run', '--json', '--strict', '--fail-on-skip', ...flags];
  const { stdout, stderr } = await spawnCli(args, { cwd: packageFile() }).done;
  if (stdout === '') throw new Error(stderr);
  return JSON.parse(stdout);
}

/** The report of a run without flags. The first test file that asks plays it for all. */
export async function plainReport(): Promise<Report> {
  const file = sharedFile('shipped-suite.json');
  const retries = { retries: SUITE_TIMEOUT / 1000, maxTimeout: 1000 };
  const release = await lock(file, { realpath: false, stale: SUITE_TIMEOUT, retries });
  try {
    if (!existsSync(file)) writeFileSync(file, JSON.stringify(await playShippedSuite()));
    return JSON.parse(readFileSync(file, 'utf8'));
  } finally {
    await release();
  }
}
