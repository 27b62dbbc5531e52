// This build against the release that only interpreted contracts.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFile } from '../harness/base/cache-files';
import { packageFile } from '../harness/base/package-files';
import type { RunResult } from '../harness/scenario/result';
import { inRounds, median, ratiosOf, showTime, type Row } from './figures';
import { timeOperation } from './operations';
import { PRINT_PEAK_MEMORY, requireSame, scenarioFile, scratch, timeNode } from './processes';
import { sponsoredOperations } from './workloads';

type Times = Record<'now' | 'before', number[]>;

const COMMIT = 'b7e3bc6';

/** Builds it from this repository's history, once. */
function releaseRoot(): string {
  const root = cacheFile('bench', COMMIT);
  if (existsSync(join(root, 'dist', 'cli', 'bundle.js'))) return root;
  rmSync(root, { recursive: true, force: true });
  mkdirSync(root, { recursive: true });
  const input = execFileSync('git', ['archive', COMMIT], {
    cwd: packageFile(),
    maxBuffer: 2 ** 28,
  });
  execFileSync('tar', ['x'], { cwd: root, input });
  execFileSync('npm', ['ci', '--loglevel', 'error'], { cwd: root });
  return root;
}

const run = (root: string, ...args: string[]): string[] => [
  join(root, 'bin', 'aa-devnet.js'),
  'run',
  '--no-config',
  '--json',
  ...args,
];

export async function* release(rounds: number): AsyncIterable<Row> {
  const old = releaseRoot();
  const sides = (measure: (root: string) => Promise<number>, count = rounds): Promise<Times> =>
    inRounds(count, { now: () => measure(packageFile()), before: () => measure(old) });
  const faster = (work: string, atLeast: number, { now, before }: Times): Row => ({
    work: `${work}, against ${COMMIT}`,
    measured: `${showTime(now)}; before ${showTime(before)}`,
    ratios: ratiosOf(before, now),
    target: { atLeast },
  });

  const memory: Record<string, number[]> = { [packageFile()]: [], [old]: [] };
  const passed: Record<string, number> = {};
  const suite = await sides(async (root) => {
    const { milliseconds, stdout } = await timeNode([
      '--import',
      PRINT_PEAK_MEMORY,
      ...run(root, '--jobs', '1', join(old, 'scenarios')),
    ]);
    const end = stdout.lastIndexOf('}') + 1;
    passed[root] = (JSON.parse(stdout.slice(0, end)) as RunResult).passed;
    requireSame('how many scenarios pass', passed);
    memory[root]?.push(Number(stdout.slice(end)) / 1000);
    return milliseconds;
  });
  yield faster("That release's suite", 6, suite);
  const [now = [], before = []] = Object.values(memory);
  yield {
    ...faster('Peak memory of that suite', 1, { now, before }),
    measured: `${Math.round(median(now))} MB; before ${Math.round(median(before))} MB`,
  };

  for (const [work, kind, count, atLeast] of [
    ['A sponsored operation', 'sponsored', 600, 4],
    ['A passkey operation', 'passkey', 30, 10],
    ['A BLS operation', 'bls', 6, 20],
  ] as const) {
    yield faster(work, atLeast, await sides((root) => timeOperation(root, kind, count)));
  }

  const file = scenarioFile('one', sponsoredOperations(1));
  const cold = (cacheOf: (root: string) => string): Promise<Times> =>
    sides(
      async (root) =>
        (await timeNode(run(root, file), { XDG_CACHE_HOME: cacheOf(root) })).untilOutput,
      5 * rounds,
    );
  // Each has a cache of its own, as it would on a user's machine.
  const kept = (root: string): string => join(scratch, root === old ? 'before' : 'now');
  yield faster('Cold process to the first verdict', 1, await cold(kept));
  yield faster(
    'The same with an empty cache',
    1,
    await cold(() => mkdtempSync(join(scratch, 'cache-'))),
  );
}
