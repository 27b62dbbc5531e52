// How long it takes to find each planted bug, beside forge on the same logic in Solidity.
//
//   npm run bench:fuzz -- [--seeds 5] [--time 60] [--forge-time 60] [--only Magic32,Order]

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { fuzz, startDevnet } from '../../harness';
import { packageFile } from '../../harness/base/package-files';
import { PLANTED, type PlantedContract, plantedBundle } from '../../test/fuzz/bugs';
import { forgeProject, type ForgeProject } from '../evm/forge';
import { median } from '../figures';

const { values: flags } = parseArgs({
  options: {
    seeds: { type: 'string', default: '5' },
    time: { type: 'string', default: '60' },
    'forge-time': { type: 'string' },
    only: { type: 'string' },
  },
});
const SEEDS = Array.from({ length: Number(flags.seeds) }, (_, index) => index + 1);
const [SECONDS, FORGE_SECONDS] = [Number(flags.time), Number(flags['forge-time'] ?? flags.time)];

/** Time passes between calls, as it does in ours. */
const FORGE_SETTINGS = `[invariant]
runs = 100000000
timeout = ${FORGE_SECONDS}
max_time_delay = ${366 * 86_400}
shrink_run_limit = 0`;

/** Each finds bugs that the other misses. The first has forge's own depth, and the second ours. */
const FORGE_MODES = {
  forge: '',
  'forge with coverage guidance': 'corpus_dir = "corpus"\ndepth = 30',
};

/** Seconds until the bug is found, shrunk and confirmed; `Infinity` if it is not found. */
async function ours(contract: PlantedContract, bug: string | null, seed: number): Promise<number> {
  const devnet = await startDevnet();
  await devnet.deploy(contract, { bundle: plantedBundle(contract), args: [bug] });
  const { failure, durationMs } = await fuzz(devnet, {
    fuzz: contract,
    failOn: contract === 'bank' ? 'trap' : [],
    invariants: [{ query: `${contract}.is_sound`, expect: { returns: true } }],
    seed,
    time: SECONDS * 1000,
  });
  await devnet.close();
  return failure ? durationMs / 1000 : Infinity;
}

/** By forge's own clock, which leaves out its start-up. It does not shrink. */
async function theirs(
  project: ForgeProject,
  contract: PlantedContract,
  bug: string,
  seed: number,
): Promise<number> {
  for (const kept of ['corpus', 'cache/invariant'])
    rmSync(join(project.root, kept), { recursive: true, force: true });
  const test = contract === 'bank' ? 'BankTest' : 'PuzzlesTest';
  const output = await project.forge(
    ['test', '-j1', '--match-contract', test, '--fuzz-seed', String(seed)],
    { BUG: bug },
  );
  const [, verdict, time, unit] =
    /Suite result: (\w+).*finished in ([\d.]+)(m?s)/.exec(output) ?? [];
  const isFound = verdict === 'FAILED' && /unsound|assertion failed/.test(output);
  if (!time || (verdict !== 'ok' && !isFound)) throw new Error(`forge failed:\n${output}`);
  return isFound ? Number(time) / (unit === 'ms' ? 1000 : 1) : Infinity;
}

async function bySeed(search: (seed: number) => Promise<number>): Promise<number[]> {
  const times: number[] = [];
  for (const seed of SEEDS) times.push(await search(seed));
  return times;
}

function cell(times: readonly number[]): string {
  const found = times.filter(Number.isFinite);
  const count = `${found.length} of ${times.length}`;
  return found.length === 0
    ? count
    : `${count}, median ${median(found).toFixed(1)} s, longest ${Math.max(...found).toFixed(1)} s`;
}

async function main(): Promise<void> {
  const files = ['Bank.sol', 'Puzzles.sol', 'Planted.t.sol'].map((file) =>
    packageFile('bench', 'fuzz', file),
  );
  const projects = new Map<string, ForgeProject>();
  for (const [name, settings] of FORGE_SECONDS > 0 ? Object.entries(FORGE_MODES) : []) {
    const project = await forgeProject(files, `${FORGE_SETTINGS}\n${settings}`);
    projects.set(`${name}, within ${FORGE_SECONDS} s`, project);
  }
  const heads = ['Bug', `aa-devnet, within ${SECONDS} s`, ...projects.keys()];
  console.log(`| ${heads.join(' | ')} |\n|${' --- |'.repeat(heads.length)}`);
  for (const contract of Object.keys(PLANTED) as PlantedContract[]) {
    for (const bug of [...Object.keys(PLANTED[contract]), null]) {
      if (flags.only && !flags.only.split(',').includes(bug ?? contract)) continue;
      const own = await bySeed((seed) => ours(contract, bug, seed));
      const cells = [bug ?? `None, in the correct ${contract}`, cell(own)];
      for (const project of projects.values()) {
        cells.push(bug ? cell(await bySeed((seed) => theirs(project, contract, bug, seed))) : '');
      }
      console.log(`| ${cells.join(' | ')} |`);
      if (bug === null && own.some(Number.isFinite)) process.exitCode = 1;
    }
  }
}

void main();
