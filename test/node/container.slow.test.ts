// The lifecycle of a container on a real engine, with a stand-in for the node and with the real one.

import { spawnSync } from 'node:child_process';
import { hostname } from 'node:os';
import { findExecutable } from '../../harness/launch/child-process';
import { connectEngine } from '../../harness/launch/docker-engine';
import { buildImage } from '../../harness/launch/docker-image';
import { openChain } from '../../harness/launch/open-chain';
import { spawnCli, tempProject } from '../cli/helpers';
import { testWith } from '../tools';
import { closing, until } from './helpers';
import { expectScenariosToPass, NODE, NODE_FLAGS, nodeBinary } from './real-node';
import { buildStandInImage, QUIET, STAND_IN_IMAGE } from './stand-in-image';

const keep = closing();

let standIn;
async function standInFlags() {
  await (standIn ??= buildStandInImage());
  return ['--image', STAND_IN_IMAGE];
}
afterAll(async () => standIn && (await connectEngine()).getImage(STAND_IN_IMAGE).remove());

async function containersOf(pid = process.pid) {
  const docker = await connectEngine();
  const all = await docker.listContainers({ all: true, filters: { label: ['aa-devnet.owner'] } });
  return all.filter(({ Labels }) => Labels['aa-devnet.owner'].startsWith(`${pid}@`));
}

describe.each([
  ['a stand-in', ['Docker'], standInFlags],
  ['the real node', [NODE, 'Docker'], async () => NODE_FLAGS],
])('a container of %s', (_name, needs, flags) => {
  async function startUp() {
    const args = ['up', '--json', '--bundler-port', '0', '--backend', 'docker'];
    const up = spawnCli([...args, ...(await flags())]);
    keep({ close: () => up.child.kill('SIGKILL') });
    await up.waitFor('\n');
    return up;
  }

  testWith(needs, 'passes scenarios, and is then removed', async () => {
    await expectScenariosToPass('--backend', 'docker', ...(await flags()));
    expect(await containersOf()).toEqual([]);
  });

  for (const signal of ['SIGINT', 'SIGKILL']) {
    testWith(needs, `publishes on loopback only, and goes after ${signal}`, async () => {
      const { child } = await startUp();
      const [{ Ports }] = await containersOf(child.pid);
      expect(Ports.map(({ IP }) => IP)).toEqual(['127.0.0.1']);
      child.kill(signal);
      await until(async () => (await containersOf(child.pid)).length === 0);
    });
  }

  testWith(needs, 'that dies ends the devnet with 3', async () => {
    const up = await startUp();
    const [{ Id }] = await containersOf(up.child.pid);
    await (await connectEngine()).getContainer(Id).kill();
    const stderr = expect.stringContaining('container has died: it exited with code 137');
    expect(await up.done).toMatchObject({ code: 3, stderr });
    expect(await containersOf(up.child.pid)).toEqual([]);
  });
});

testWith([NODE, 'Docker'], "a bad spec gives the node's own words", async () => {
  const { cwd } = tempProject({ 'spec.json': '{ "name": 1 }' });
  await expect(
    openChain({ backend: 'docker', nodeBinary, chainSpec: `${cwd}/spec.json` }),
  ).rejects.toThrow(/exited with code 1.*Error parsing spec file/s);
});

testWith(['Docker'], 'a program that fails is quoted, and leftovers are removed', async () => {
  // Any executable makes an image, and this one refuses the node's flags.
  const start = () => openChain({ backend: 'docker', nodeBinary: findExecutable('ls') });
  await expect(start()).rejects.toThrow(/exited with code 2.*unrecognized option '--dev'/s);
  expect(await containersOf()).toEqual([]);

  const docker = await connectEngine();
  const [{ Id: Image }] = await docker.listImages({
    filters: { reference: ['aa-devnet-node:local-*'] },
  });
  const { pid: deadPid } = spawnSync(process.execPath, ['--version']);
  const Labels = { 'aa-devnet.owner': `${deadPid}@${hostname()}` };
  await docker.createContainer({ Image, Labels });
  await expect(start()).rejects.toThrow();
  expect(await containersOf(deadPid)).toEqual([]);
});

testWith(
  ['Docker'],
  'an image is built for another architecture, as on Apple Silicon',
  async () => {
    const docker = await connectEngine();
    const other = (await docker.version()).Arch === 'amd64' ? 'arm64' : 'amd64';
    const stages = `FROM --platform=linux/${other} scratch AS first\nCOPY Dockerfile /a\nFROM --platform=linux/${other} scratch\nCOPY --from=first /a /b`;
    const image = docker.getImage('aa-devnet-test:foreign');
    await buildImage(docker, QUIET, tempProject({ Dockerfile: stages }).cwd, image.name, other);
    keep({ close: () => image.remove() });
    expect((await image.inspect()).Architecture).toBe(other);

    const { cwd } = tempProject({ Dockerfile: 'FROM scratch\nCOPY absent /a' });
    await expect(buildImage(docker, QUIET, cwd, image.name, other)).rejects.toThrow(/absent/);
  },
);
