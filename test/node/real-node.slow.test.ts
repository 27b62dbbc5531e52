// The backends with the real substrate-contracts-node, a real engine and the real Zombienet.

import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { packageFile } from '../../harness/base/package-files';
import { findNodeBinary } from '../../harness/launch/binary';
import { connectEngine } from '../../harness/launch/docker-engine';
import { nodeUrlOf, openChain } from '../../harness/launch/open-chain';
import { findZombienet } from '../../harness/launch/zombienet';
import { cli, spawnCli, tempProject } from '../cli/helpers';
import { closing, deployCounter, until } from './helpers';

jest.setTimeout(900_000);
const keep = closing();

function attempt(find) {
  try {
    return find();
  } catch {
    return undefined;
  }
}

const nodeBinary = attempt(findNodeBinary);
const runtime = process.env.AA_DEVNET_NODE_RUNTIME || undefined;
const NODE_FLAGS = ['--node-binary', nodeBinary, ...(runtime ? ['--runtime', runtime] : [])];
const NEEDS = {
  node: [nodeBinary, 'substrate-contracts-node is not on PATH or in AA_DEVNET_NODE'],
  engine: [
    process.env.DOCKER_HOST || existsSync('/var/run/docker.sock'),
    'there is no Docker engine',
  ],
  zombienet: [attempt(findZombienet), 'Zombienet is not installed'],
};

function testWith(needs, title, body) {
  const [, reason] = needs.map((need) => NEEDS[need]).find(([isThere]) => !isThere) ?? [];
  if (reason) test.skip(`${title}: skipped, because ${reason}`, body);
  else test(title, body);
}

async function expectScenariosToPass(...flags) {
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

testWith(['node'], 'scenarios pass on a running node, and on a fork of it', async () => {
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

testWith(['node'], 'the embedded chain agrees with the node, which accepts its state roots', () => {
  const script = ['-r', 'ts-node/register', 'scripts/parity.ts', 'scenarios/sponsorship'];
  const { status, stdout, stderr } = spawnSync(process.execPath, script, {
    cwd: packageFile(),
    encoding: 'utf8',
    env: process.env,
  });
  expect([status, status === 0 ? '' : stdout + stderr]).toEqual([0, '']);
});

async function ourContainers(pid = process.pid) {
  const all = await (
    await connectEngine()
  ).listContainers({ all: true, filters: { label: ['aa-devnet.owner'] } });
  return all.filter(({ Labels }) => Labels['aa-devnet.owner'].startsWith(`${pid}@`));
}

testWith(['node', 'engine'], 'scenarios pass in a container, which is then removed', async () => {
  await expectScenariosToPass('--backend', 'docker', ...NODE_FLAGS);
  expect(await ourContainers()).toEqual([]);
});

testWith(
  ['node', 'engine'],
  'a container publishes on loopback only, and goes when its owner is killed',
  async () => {
    const up = spawnCli([
      'up',
      '--json',
      '--bundler-port',
      '0',
      '--backend',
      'docker',
      ...NODE_FLAGS,
    ]);
    keep({ close: () => up.child.kill('SIGKILL') });
    await up.waitFor('\n');
    const [{ Ports }] = await ourContainers(up.child.pid);
    expect(Ports.map(({ IP }) => IP)).toEqual(['127.0.0.1']);
    up.child.kill('SIGKILL');
    await until(async () => (await ourContainers(up.child.pid)).length === 0);
  },
);

testWith(
  ['node', 'engine'],
  "a container that fails gives the node's output, and leftovers are swept",
  async () => {
    const { cwd } = tempProject({ 'spec.json': '{ "name": 1 }' });
    const start = () => openChain({ backend: 'docker', nodeBinary, chainSpec: `${cwd}/spec.json` });
    await expect(start()).rejects.toThrow(/exited with code 1.*Error parsing spec file/s);
    expect(await ourContainers()).toEqual([]);

    const docker = await connectEngine();
    const [{ Id: Image }] = await docker.listImages({
      filters: { reference: ['aa-devnet-node:local-*'] },
    });
    const { pid: deadPid } = spawnSync(process.execPath, ['--version']);
    await docker.createContainer({
      Image,
      Labels: { 'aa-devnet.owner': `${deadPid}@${hostname()}` },
    });
    await expect(start()).rejects.toThrow();
    expect(await ourContainers(deadPid)).toEqual([]);
  },
);

testWith(['node', 'zombienet'], 'scenarios pass on the solo Zombienet network', () =>
  expectScenariosToPass('--backend', 'zombienet', '--network-node', 'alice', ...NODE_FLAGS),
);
