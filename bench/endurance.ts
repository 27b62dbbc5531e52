import { readFileSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { packageFile } from '../harness/base/package-files';
import { showTime, type Row } from './figures';
import type { Stretch } from './long-run';
import { timeNode } from './processes';

const MEGABYTE = 1e6;
const MEMORY_TARGET = 500 * MEGABYTE;

export async function* blocks(): AsyncIterable<Row> {
  const source = readFileSync(packageFile('bench', 'long-run.ts'), 'utf8');
  const { code } = transformSync(source, { loader: 'ts', format: 'cjs' });
  const { stdout } = await timeNode(['--eval', code]);
  const stretches = JSON.parse(stdout) as Stretch[];
  const [first = NaN, last = NaN] = [stretches[0]?.milliseconds, stretches.at(-1)?.milliseconds];
  yield {
    work: '20,000 blocks: the last thousand against the first',
    measured: `${showTime([last])}; the first ${showTime([first])}`,
    ratios: [last / first],
    target: { atMost: 1 },
  };
  const memory = stretches.map(({ residentBytes }) => residentBytes);
  const samples = memory
    .filter((_, at) => at % 5 === 4)
    .map((bytes) => Math.round(bytes / MEGABYTE));
  yield {
    work: '20,000 blocks: peak memory against 500 MB',
    measured: `${samples.join(', ')} MB after each 5,000`,
    ratios: [Math.max(...memory) / MEMORY_TARGET],
    target: { atMost: 1 },
  };
}
