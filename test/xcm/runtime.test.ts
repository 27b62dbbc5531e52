import fs from 'node:fs';
import { startDevnet } from '../../harness';
import { blockLimits } from '../../harness/chain/limits';
import { engineCounts } from '../../harness/executor/engine/engine';
import { openChain } from '../../harness/launch/open-chain';
import { loadProjectConfig } from '../../harness/scenario/project-config';
import { folderWith } from '../scenario/files';

// It comes first, since what is loaded stays loaded.
test('a devnet of one chain reads nothing of the parachain', async () => {
  const reads = jest.spyOn(fs, 'readFileSync');
  await (await startDevnet()).close();
  const files = reads.mock.calls.map(([file]) => String(file));
  reads.mockRestore();
  expect(files.filter((file) => file.endsWith('runtime.wasm'))).toHaveLength(1);
  expect(files.filter((file) => /parachain-\w+\.wasm$/.test(file))).toEqual([]);
});

test('the parachain has the limits, fees and block time of the node’s own', async () => {
  const devnet = await startDevnet({ runtime: 'parachain', engine: 'both' });
  const compiled = engineCounts.compiled;
  await devnet.deploy('counter', { fixture: 'counter' });
  const before = await devnet.chain.state();
  const { weight, fee } = await devnet.tx('system.remark', { args: ['0x'] });
  const { block, metadata } = await devnet.chain.state();
  const { extrinsics } = (await devnet.chain.block(block.hash))!;
  await devnet.close();

  expect(blockLimits(metadata).maxExtrinsic).toEqual({
    refTime: 1_399_875_000_000n,
    proofSize: 3_670_016n,
  });
  expect(block.timestamp - before.block.timestamp).toBe(6000);
  const forLength = 10_000_000n * BigInt(extrinsics.at(-1)!.length);
  // The multiplier has hardly moved from 1.
  expect(Number(fee - forLength) / Number(weight.refTime)).toBeCloseTo(0.008, 5);
  expect(engineCounts.compiled).toBeGreaterThan(compiled);
});

test('"parachain" is no path in a config file, and no runtime for a node', async () => {
  const folder = folderWith({ 'config.yaml': 'runtime: parachain' });
  expect(loadProjectConfig(`${folder}/config.yaml`).runtime).toBe('parachain');
  await expect(openChain({ backend: 'binary', runtime: 'parachain' })).rejects.toThrow(
    'runs only on the embedded chain',
  );
});
