// The lifecycle of launched nodes, with stand-ins. The slow tests do it with the real ones.

import { chmodSync, existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { EnvironmentError, InputError } from '../../harness/base/errors';
import { packageFile } from '../../harness/base/package-files';
import { diagnose } from '../../harness/launch/diagnose';
import { nodeUrlOf, openChain } from '../../harness/launch/open-chain';
import { cli, spawnCli } from '../cli/helpers';
import { fakePrograms, isRunning } from './fake-node';
import { closing, servedChain, until } from './helpers';

const keep = closing();
const environment = { ...process.env };
let fakes;
let port;
beforeEach(async () => {
  fakes = keep(fakePrograms());
  port = keep(await servedChain()).port;
  delete process.env.AA_DEVNET_NODE;
  process.env.DOCKER_HOST = `unix://${join(fakes.temp, 'no-engine.sock')}`.replaceAll(' ', '-');
  process.env.PATH = [fakes.bin, '/usr/bin', '/bin'].join(delimiter);
});
afterEach(() => Object.assign(process.env, environment));

const failure = (options) => openChain(options).then(keep, (error) => error);
const valueAfter = (args, flag) => args[args.indexOf(flag) + 1];

describe('the binary backend', () => {
  test('runs two nodes at once, and leaves no process or file', async () => {
    fakes.node(port);
    const chains = await Promise.all([
      openChain({ backend: 'binary' }),
      openChain({ backend: 'binary' }),
    ]);
    expect(new Set(chains.map(nodeUrlOf)).size).toBe(2);
    const { args } = fakes.startOf(fakes.pids()[0]);
    expect(args).toEqual(expect.arrayContaining(['--dev', '--no-mdns', '--no-telemetry']));
    expect(fakes.pids().map(isRunning)).toEqual([true, true]);
    for (const chain of chains) await chain.close();
    expect(fakes.pids().map(isRunning)).toEqual([false, false]);
    expect(existsSync(valueAfter(args, '--base-path'))).toBe(false);
  });

  test('gives the node a development chain on the runtime that is named', async () => {
    const runtime = packageFile('fixtures', 'runtime.wasm');
    keep(await openChain({ backend: 'binary', nodeBinary: fakes.node(port), runtime }));
    const { spec } = fakes.startOf(fakes.pids()[0]);
    expect(spec).toContain(
      '["5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY",1152921504606846976]',
    );
    expect(JSON.parse(spec).name).toBe('Development');
  });

  test('quotes the last output of a node that exits', async () => {
    const nodeBinary = fakes.write(
      'crash',
      `console.error('\\x1b[31mError: disk full'); process.exit(7);`,
    );
    const error = await failure({ backend: 'binary', nodeBinary });
    expect(error).toBeInstanceOf(EnvironmentError);
    expect(error.message).toBe(
      'The node did not start: it exited with code 7\nIts last output:\n  | Error: disk full',
    );
  });

  test('ends a node that listens but never replies, at the deadline', async () => {
    const body = `process.on('SIGTERM', () => {}); console.log('warming up'); net.createServer().listen(flag('--rpc-port'), '127.0.0.1');`;
    const error = await failure({
      backend: 'binary',
      nodeBinary: fakes.write('mute', body),
      startTimeout: 5,
    });
    expect(error.message).toMatch(/no RPC reply within 5 s.*warming up/s);
    expect(fakes.pids().map(isRunning)).toEqual([false]);
  });

  test('a node that dies later fails calls at once, and ends up with 3', async () => {
    const body = `console.log('out of memory'); relay(flag('--rpc-port'), ${port});`;
    const nodeBinary = fakes.write('doomed', body);
    const up = spawnCli(['up', '--json', '--bundler-port', '0', '--backend', 'binary'], {
      env: { AA_DEVNET_NODE: nodeBinary },
    });
    keep({ close: () => up.child.kill('SIGKILL') });
    await up.waitFor('\n');
    const chain = keep(await openChain({ backend: 'binary', nodeBinary }));
    for (const pid of fakes.pids()) process.kill(pid, 'SIGKILL');

    const message =
      'The node has died: it was ended by SIGKILL\nIts last output:\n  | out of memory';
    expect(await up.done).toMatchObject({ code: 3, stderr: expect.stringContaining(message) });
    const errors = await Promise.all([1, 2].map(() => chain.state().catch((error) => error)));
    expect(errors.map((error) => error.message)).toEqual([message, message]);
    expect(errors[0]).not.toBe(errors[1]);
  });

  test('says where to get a node that is missing', async () => {
    expect(await failure({ backend: 'binary' })).toMatchObject({
      message: 'The node did not start: substrate-contracts-node is not on PATH',
      hint: expect.stringContaining('--node-binary'),
    });
  });

  test('says so when the node lacks its execute bit, as in the release tarball', async () => {
    const file = fakes.node(port);
    chmodSync(file, 0o644);
    for (const nodeBinary of [undefined, file]) {
      expect(await failure({ backend: 'binary', nodeBinary })).toMatchObject({
        message: `The node did not start: ${file} is not executable`,
        hint: expect.stringContaining('chmod +x'),
      });
    }
  });

  test.each([
    ['SIGINT', 'while the node starts', 'setInterval(() => {}, 1000)'],
    ['SIGKILL', 'while the node starts', 'setInterval(() => {}, 1000)'],
    ['SIGINT', 'when the devnet is ready', undefined],
  ])('leaves nothing behind after %s %s', async (signal, _when, body) => {
    const node = body ? fakes.write('slow', body) : fakes.node(port);
    const args = [
      'up',
      '--json',
      '--bundler-port',
      '0',
      '--backend',
      'binary',
      '--node-binary',
      node,
    ];
    const up = spawnCli(args, { env: { TMPDIR: fakes.temp } });
    keep({ close: () => up.child.kill('SIGKILL') });
    await (body ? until(() => fakes.pids().length === 1) : up.waitFor('\n'));
    up.child.kill(signal);
    const { stderr } = await up.done;
    await until(() => !isRunning(fakes.pids()[0]));
    await until(() => !readdirSync(fakes.temp).some((name) => name.startsWith('aa-devnet')));
    expect(stderr).toBe('');
  });
});

describe('the zombienet backend', () => {
  const zombienet = () =>
    fakes.write(
      'zombienet',
      `const server = relay(0, ${port}, () => {
        const collator = { name: 'collator', parachainId: 1000, wsUri: 'ws://127.0.0.1:' + server.address().port };
        const alice = { name: 'alice', wsUri: 'ws://127.0.0.1:${port}' };
        fs.mkdirSync(flag('--dir'));
        fs.writeFileSync(flag('--dir') + '/zombie.json', JSON.stringify({ nodesByName: { alice, collator } }));
      });`,
    );

  test('runs against the collator, or the node that is named', async () => {
    zombienet();
    fakes.node(port);
    const direct = `ws://127.0.0.1:${port}`;
    expect(nodeUrlOf(keep(await openChain({ backend: 'zombienet' })))).not.toBe(direct);
    expect(fakes.startOf(fakes.pids()[0]).spec).toMatch(/"para_id":0.*1152921504606846977/);
    expect(nodeUrlOf(keep(await openChain({ backend: 'zombienet', networkNode: 'alice' })))).toBe(
      direct,
    );
  });

  test('passes the provider on, and stops the network if the named node is not in it', async () => {
    zombienet();
    const options = {
      network: 'parachain',
      zombienetProvider: 'kubernetes',
      networkNode: 'colator',
    };
    const error = await failure({ backend: 'zombienet', ...options });
    expect([error instanceof InputError, error.hint]).toEqual([true, 'Did you mean "collator"?']);
    expect(valueAfter(fakes.startOf(fakes.pids()[0]).args, '--provider')).toBe('kubernetes');
    expect(fakes.pids().map(isRunning)).toEqual([false]);
  });

  test("quotes the nodes' own logs when it fails", async () => {
    fakes.node(port);
    fakes.write(
      'zombienet',
      `fs.mkdirSync(flag('--dir')); fs.writeFileSync(flag('--dir') + '/alice.log', 'bad spec'); process.exit(1);`,
    );
    expect((await failure({ backend: 'zombienet' })).message).toContain('| alice.log: bad spec');
  });
});

test('without an engine, the docker backend exits with 3 and says so', async () => {
  const { code, stderr } = await cli([
    'run',
    packageFile('scenarios', 'calls'),
    '--backend',
    'docker',
  ]);
  expect(code).toBe(3);
  expect(stderr).toMatch(/no Docker engine is running.*\nhint: Install and start Docker/);
});

test('doctor says what can run and what to install', async () => {
  fakes.node(port);
  expect(await diagnose({}, `ws://127.0.0.1:${port}`)).toMatchObject([
    { backend: 'embedded', available: true },
    { backend: 'binary', available: true, detail: expect.stringContaining('0.42.0') },
    { backend: 'docker', available: false, hint: expect.stringContaining('Install') },
    { backend: 'zombienet', available: false, hint: expect.stringContaining('@zombienet/cli') },
    { backend: 'remote', available: true },
  ]);
  expect((await diagnose({ nodeBinary: process.execPath }))[1]).toMatchObject({
    available: false,
    detail: expect.stringContaining('is not a Substrate node'),
  });
  const { code, stdout } = await cli(['doctor', '--backend', 'docker']);
  expect(code).toBe(3);
  expect(stdout).toMatch(/^embedded +ready .*^docker +unavailable /ms);
});
