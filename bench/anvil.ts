// An operation from its estimate to its receipt, against anvil, Alto and viem.

import { execFile, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { packageFile } from '../harness/base/package-files';
import { forgeProject, foundryBinary } from './evm/forge';
import { inRounds, ratiosOf, showTime, type Row } from './figures';
import { steadyTime, timeOperation } from './operations';

const COUNT = { ours: 1000, theirs: 100 };
/** Alto listens on every address. Its processes end with the namespace's first. */
const ISOLATED = [
  '--map-root-user',
  '--net',
  '--pid',
  '--fork',
  '--kill-child',
  'sh',
  '-c',
  'ip link set lo up && exec "$@"',
  'sh',
];

export async function* anvil(rounds: number): AsyncIterable<Row> {
  const work = 'An operation from estimate to receipt, against anvil, Alto and viem';
  const target = { atLeast: 10 };
  if (spawnSync('unshare', [...ISOLATED, 'true']).status !== 0) {
    yield {
      work,
      measured: 'not run: it needs `unshare` and `ip`, for a network namespace',
      target,
    };
    return;
  }
  const { root } = await forgeProject([packageFile('bench', 'evm', 'Search.t.sol')]);
  const stack = [
    ...[process.execPath, packageFile('bench', 'evm', 'anvil-stack.mjs'), foundryBinary('anvil')],
    ...[packageFile('bench', 'node_modules'), join(root, 'out', 'Search.t.sol', 'Token.json')],
  ];
  const { ours, theirs } = await inRounds(rounds, {
    ours: () => timeOperation(packageFile(), 'simple', COUNT.ours),
    async theirs() {
      const { stdout } = await promisify(execFile)('unshare', [
        ...ISOLATED,
        ...stack,
        String(COUNT.theirs),
      ]);
      return steadyTime(stdout, COUNT.theirs);
    },
  });
  yield {
    work,
    measured: `${showTime(ours)} in process, rules on; theirs ${showTime(theirs)} over HTTP, rules off`,
    ratios: ratiosOf(theirs, ours),
    target,
  };
}
