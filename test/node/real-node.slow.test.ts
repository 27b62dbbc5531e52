// The backends with the real substrate-contracts-node and the real Zombienet.

import { spawnSync } from 'node:child_process';
import { packageFile } from '../../harness/base/package-files';
import { nodeUrlOf, openChain } from '../../harness/launch/open-chain';
import { cli, tempProject } from '../cli/helpers';
import { testWith } from '../tools';
import { closing, deployCounter } from './helpers';
import { expectScenariosToPass, NODE, NODE_FLAGS, nodeBinary, runtime } from './real-node';

const keep = closing();

testWith([NODE], 'scenarios pass on a running node, and on a fork of it', async () => {
  const chain = keep(await openChain({ backend: 'binary', nodeBinary, runtime }));
  await expectScenariosToPass('--backend', nodeUrlOf(chain));

  process.env.XDG_CACHE_HOME = tempProject().cwd;
  const counter = await deployCounter(chain);
  await counter.add(chain, 5);
  const fork = keep(await openChain({ fork: nodeUrlOf(chain) }));
  await counter.add(fork, 2);
  expect([await counter.get(await fork.state()), await counter.get(await chain.state())]).toEqual([
    7n,
    5n,
  ]);
  const run = await cli([
    'run',
    packageFile('scenarios', 'cheats'),
    '--fail-on-skip',
    '--fork',
    nodeUrlOf(chain),
  ]);
  expect(run.code).toBe(0);
});

testWith([NODE], 'the embedded chain agrees with the node, which accepts its state roots', () => {
  const script = ['-r', 'ts-node/register', 'scripts/parity.ts', 'scenarios/sponsorship'];
  const { status, stdout, stderr } = spawnSync(process.execPath, script, {
    cwd: packageFile(),
    encoding: 'utf8',
    env: process.env,
  });
  expect([status, status === 0 ? '' : stdout + stderr]).toEqual([0, '']);
});

testWith([NODE, 'Zombienet'], 'scenarios pass on the solo Zombienet network', () =>
  expectScenariosToPass('--backend', 'zombienet', '--network-node', 'alice', ...NODE_FLAGS),
);
