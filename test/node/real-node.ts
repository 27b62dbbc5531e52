// For tests on the real node.

import { packageFile } from '../../harness/base/package-files';
import { findNodeBinary } from '../../harness/launch/binary';
import { cli } from '../cli/helpers';
import { attempt } from '../tools';

export const NODE = 'substrate-contracts-node';
export const nodeBinary = attempt(findNodeBinary);
export const runtime = process.env.AA_DEVNET_NODE_RUNTIME || undefined;
export const NODE_FLAGS = ['--node-binary', nodeBinary, ...(runtime ? ['--runtime', runtime] : [])];

export async function expectScenariosToPass(...flags) {
  const folders = ['first-operation', 'sponsorship', 'cheats'].map((name) =>
    packageFile('scenarios', name),
  );
  const { code, stdout, stderr } = await cli(['run', ...folders, '--json', ...flags]);
  expect([code, code === 0 ? '' : stderr]).toEqual([0, '']);
  const { passed, scenarios } = JSON.parse(stdout);
  expect(passed).toBeGreaterThan(2);
  for (const { file, status, skipReason } of scenarios.filter(({ file }) =>
    file.includes('cheats'),
  )) {
    expect([file, status, skipReason]).toEqual([
      file,
      'skipped',
      expect.stringContaining('A real node has no'),
    ]);
  }
}
