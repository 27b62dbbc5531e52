// Whole runs of the command line, each in a new process.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RunResult } from '../harness/scenario/result';
import { inRounds, median, ratiosOf, showTime, type Row } from './figures';
import { requireSame, RUN, scenarioFile, scratch, timeNode, timeRun } from './processes';
import { manyAccounts, manyScenarios, manySteps, sponsoredOperations } from './workloads';

const verdictsOf = ({ scenarios }: RunResult): unknown =>
  scenarios.map(({ name, status, steps }) => [name, status, steps.map(({ weight }) => weight)]);

/** Times two ways to run the same scenarios, which must give the same verdicts and weights. */
async function compare(rounds: number, common: string[], extra: string[]): Promise<number[][]> {
  const answers: Record<string, unknown> = {};
  const side = (name: string, args: string[]) => async (): Promise<number> => {
    const { milliseconds, report } = await timeRun(...common, ...args);
    answers[name] = verdictsOf(report);
    requireSame('verdicts and weights', answers);
    return milliseconds;
  };
  const times = await inRounds(rounds, { plain: side('plain', []), other: side('other', extra) });
  return [times.plain, times.other];
}

export async function* coldStart(rounds: number): AsyncIterable<Row> {
  const file = scenarioFile('one', sponsoredOperations(1));
  const exits: number[] = [];
  const { ours, bare } = await inRounds(5 * rounds, {
    async ours() {
      const { milliseconds, untilOutput } = await timeNode([...RUN, '--json', file]);
      exits.push(milliseconds);
      return untilOutput;
    },
    bare: async () => (await timeNode(['--print', "typeof require('@polkadot/api')"])).untilOutput,
  });
  yield {
    work: 'Cold process to the verdict of a sponsored operation',
    measured: `${showTime(ours)}, and ${showTime(exits)} to its exit; a bare import of @polkadot/api ${showTime(bare)}`,
    ratios: ratiosOf(ours, bare),
    target: { atMost: 2 },
  };
}

interface Profile {
  nodes: { id: number; callFrame: { url: string } }[];
  samples: number[];
  timeDeltas: number[];
}

/** The time that a CPU profile spent in the contracts' own compiled code, and in nothing they call. */
function floorOf({ nodes, samples, timeDeltas }: Profile): number {
  const isContract = ({ callFrame }: Profile['nodes'][number]): boolean =>
    callFrame.url.startsWith('wasm://wasm/contract-');
  const ids = new Set(nodes.filter(isContract).map(({ id }) => id));
  if (ids.size === 0) throw new Error('The profile has no compiled contract');
  return (
    samples.reduce((sum, id, index) => sum + (ids.has(id) ? (timeDeltas[index] ?? 0) : 0), 0) / 1000
  );
}

export async function* thousandOperations(rounds: number): AsyncIterable<Row> {
  const count = 1000;
  const file = scenarioFile('thousand', sponsoredOperations(count));
  const profile = join(scratch, 'run.cpuprofile');
  const profiling = ['--cpu-prof', `--cpu-prof-dir=${scratch}`, '--cpu-prof-name=run.cpuprofile'];
  const { wall, floor } = await inRounds(rounds, {
    wall: async () => (await timeNode([...RUN, file])).milliseconds,
    floor: async () => {
      await timeNode([...profiling, ...RUN, file]);
      return floorOf(JSON.parse(readFileSync(profile, 'utf8')) as Profile);
    },
  });
  const each = showTime([median(wall) / count]);
  yield {
    work: '1,000 sponsored operations in one scenario',
    measured: `${showTime(wall)}, ${each} each; the floor ${showTime(floor)}`,
    ratios: ratiosOf(wall, floor),
  };
}

export async function* coverage(rounds: number): AsyncIterable<Row> {
  const [plain = [], covered = []] = await compare(rounds, ['scenarios'], ['--coverage']);
  yield {
    work: 'The shipped suite with `--coverage`',
    measured: `${showTime(covered)}; without ${showTime(plain)}`,
    ratios: ratiosOf(covered, plain),
    target: { atMost: 2.5 },
  };
}

export async function* jobs(rounds: number): AsyncIterable<Row> {
  const file = scenarioFile('long', ...manyScenarios(100, 20));
  const [one = [], two = []] = await compare(rounds, [file], ['--jobs', '2']);
  yield {
    work: '`--jobs 2` on 100 scenarios of 20 operations',
    measured: `${showTime(two)}; one job ${showTime(one)}`,
    ratios: ratiosOf(one, two),
    target: { atLeast: 1.7 },
  };
}

const GROWING: [what: string, base: number, make: (count: number) => object[]][] = [
  ['steps', 500, (count) => [manySteps(count)]],
  ['scenarios', 30, (count) => manyScenarios(count)],
  ['accounts', 100, (count) => [manyAccounts(count, { hold: false })]],
  ['pooled operations', 100, (count) => [manyAccounts(count, { hold: true })]],
];

export async function* growth(rounds: number): AsyncIterable<Row> {
  for (const [what, base, make] of GROWING) {
    const side = (count: number) => async (): Promise<number> =>
      (await timeNode([...RUN, scenarioFile('growth', ...make(count))])).milliseconds;
    const { few, many } = await inRounds(rounds, { few: side(base), many: side(10 * base) });
    yield {
      work: `Ten times the ${what}`,
      measured: `${10 * base} take ${showTime(many)}; ${base} take ${showTime(few)}`,
      ratios: ratiosOf(many, few),
      target: { atMost: 12 },
    };
  }
}
