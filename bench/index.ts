// `npm run bench -- [--rounds N] [names…]` prints the table of docs/reference/performance.md.

import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { suggest } from '../harness/base/text';
import { anvil } from './anvil';
import { blocks } from './endurance';
import { formatRow, type Row } from './figures';
import { load } from './load';
import { weights } from './operation-weights';
import { suite, transfer } from './peers';
import { release } from './release';
import { coldStart, coverage, growth, jobs, thousandOperations } from './runs';
import { search } from './search';
import { waiting } from './waiting';

const BENCHMARKS = new Map<string, (rounds: number) => AsyncIterable<Row>>(
  Object.entries({
    release,
    search,
    anvil,
    transfer,
    suite,
    operations: thousandOperations,
    cold: coldStart,
    coverage,
    jobs,
    growth,
    blocks,
    load,
    waiting,
    weights,
  }),
);

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { rounds: { type: 'string', default: '3' } },
  });
  const rounds = Number(values.rounds);
  if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds takes a count from 1 on');
  const chosen = (positionals.length > 0 ? positionals : [...BENCHMARKS.keys()]).map((name) => {
    const benchmark = BENCHMARKS.get(name);
    if (!benchmark) throw new Error(`No benchmark "${name}". ${suggest(name, BENCHMARKS.keys())}`);
    return benchmark;
  });

  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  console.log(`${cpus().length} × ${cpus()[0]?.model}, ${memory}, Node ${process.version}\n`);
  console.log('| Work | Measured | Ratio (least to most) | Target |\n| --- | --- | --- | --- |');
  for (const benchmark of chosen) {
    for await (const row of benchmark(rounds)) console.log(formatRow(row));
  }
}

main().catch((error: unknown) => {
  console.error(error);
  process.exit(1);
});
