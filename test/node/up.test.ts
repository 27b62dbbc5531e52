import { packageFile } from '../../harness/base/package-files';
import { startRpcServer } from '../../harness/rpc/server';
import { cli, startCli, tempProject } from '../cli/helpers';
import { closing, servedChain, until } from './helpers';

const keep = closing();
const FREE_PORTS = ['--port', '0', '--bundler-port', '0'];
const project = tempProject({
  'held.yaml': `
name: An operation waits
accounts:
  wallet: { kind: simple, owner: bob, balance: 100 UNIT }
steps:
  - op: wallet
    calls: [{ transfer: eve, value: 1 UNIT }]
    hold: true
`,
  'wrong.yaml': `
name: A wrong expectation
steps:
  - check: { pool: 1 }
`,
});

async function rpc(url, method, ...params) {
  const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
  const reply = await (await fetch(url.replace(/^ws/, 'http'), { method: 'POST', body })).json();
  return reply.error ?? reply.result;
}

function up(...args) {
  const running = startCli(['up', ...FREE_PORTS, ...args], project);
  keep({ close: () => (running.interrupt(), running.done) });
  return running;
}

test('serves the chain and the bundler on loopback, snapshots both, and stops on Ctrl-C', async () => {
  const running = up('held.yaml', '--json', '--bundling', 'manual');
  const line = await running.waitFor('\n');
  const { chain, bundler, entryPoint, console: page } = JSON.parse(line);
  expect(chain).toMatch(/^ws:\/\/127\.0\.0\.1:\d+$/);
  expect(bundler).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  expect(page).toMatch(/^http:\/\/localhost:\d+/);
  expect(await rpc(bundler, 'eth_supportedEntryPoints')).toEqual([entryPoint]);

  const pooled = async () => (await rpc(bundler, 'debug_bundler_dumpMempool', entryPoint)).length;
  const snapshot = await rpc(chain, 'dev_snapshot');
  await rpc(bundler, 'debug_bundler_sendBundleNow');
  expect(await pooled()).toBe(0);
  await rpc(chain, 'dev_restore', snapshot);
  expect(await pooled()).toBe(1);

  running.interrupt();
  expect(await running.done).toMatchObject({
    code: 0,
    stdout: line,
    stderr: expect.not.stringContaining('warning'),
  });
  await expect(rpc(chain, 'system_name')).rejects.toThrow();
});

test('lists the contracts, bundles by itself and says what became of an operation', async () => {
  const running = up('held.yaml');
  const text = await running.waitFor('in block');
  expect(text).toMatch(
    /✓ An operation waits.*ready.*\n {2}wallet +5\w{47}\n.*included +0x\w{64} from wallet/s,
  );
});

test('starts from a scenario that it recorded', async () => {
  const recording = up('held.yaml', '--json', '--record', 'recorded.yaml');
  const first = JSON.parse(await recording.waitFor('\n'));
  recording.interrupt();
  await recording.done;
  expect(project.read('recorded.yaml')).toMatch(/^state:/m);
  const again = JSON.parse(await up('recorded.yaml', '--json').waitFor('\n'));
  expect(again.entryPoint).toBe(first.entryPoint);
});

test('beside a running node it is the bundler alone', async () => {
  const node = keep(await servedChain());
  const { chain, bundler } = JSON.parse(
    await up('held.yaml', '--json', '--backend', node.url).waitFor('\n'),
  );
  expect(chain).toBe(node.url);
  await until(async () => (await rpc(bundler, 'debug_bundler_dumpMempool')).length === 0);
});

test('is never announced as ready after a scenario that failed', async () => {
  const { code, stdout, stderr } = await cli(
    ['up', 'wrong.yaml', '--json', ...FREE_PORTS],
    project,
  );
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toContain('wrong.yaml:4');
});

test('warns when it serves cheats beyond loopback', async () => {
  const running = up('--json', '--host', '0.0.0.0', '--bundler-debug');
  await running.waitFor('\n');
  running.interrupt();
  expect((await running.done).stderr).toMatch(/^warning: .*0\.0\.0\.0 .*dev_\* and debug_bundler_/);
});

const PORT_FLAGS = ['--port', '--bundler-port', '--console-port'];

test.each(PORT_FLAGS)('exits with 3 when the port of %s is taken', async (flag) => {
  const { port } = keep(await startRpcServer({ methods: {} }));
  const ports = PORT_FLAGS.flatMap((each) => [each, each === flag ? String(port) : '0']);
  const { code, stderr } = await cli(['up', ...ports], project);
  expect([code, stderr]).toEqual([
    3,
    expect.stringContaining(`127.0.0.1:${port}: the port is in use`),
  ]);
  expect(stderr).toContain(`Choose another port with ${flag}, or 0`);
});

test.each([
  [['--port', '65536'], '--port: 65536 is out of range'],
  [['--backend', 'binary', '--port', '9944'], '--port applies only to the embedded chain'],
  [['--backend', 'binary', '--clock', 'wall'], '--clock applies only to the embedded chain'],
  [['--bundler', 'maxPoolSiz=1'], 'Did you mean "maxPoolSize"?'],
  [['--bundler', 'unsafe'], 'Expected KEY=VALUE'],
  [['--allow-origin', 'wallet.example'], 'Expected an origin'],
  [[packageFile('scenarios', 'calls')], 'Expected one scenario'],
])('refuses %j with 2', async (args, message) => {
  const { code, stderr } = await cli(['up', ...args], project);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
