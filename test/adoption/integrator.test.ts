// An integrator's paths: replay, up --record and up --state.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UNIT } from '../../harness/base/amount';
import { devKey } from '../../harness/base/keys';
import { balanceOf } from '../../harness/chain/accounts';
import { encodeRuntimeCall } from '../../harness/chain/extrinsic';
import { RemoteChain } from '../../harness/chain/remote/remote-chain';
import { transact } from '../../harness/chain/transact';
import { BundlerClient, userOpToJson } from '../../harness/client';
import { findMessage } from '../../harness/contract/abi';
import { loadFixture } from '../../harness/contract/artifact-file';
import { encodeInput } from '../../harness/contract/input';
import { sendCall } from '../../harness/contract/send';
import { contextOf } from '../../harness/devnet/methods';
import { startDevnet } from '../../harness/devnet/start';
import { operationScenario } from '../../harness/record/operation-scenario';
import { loadSuite, playScenario } from '../../harness/scenario';
import { cli, spawnCli, tempProject } from '../cli/helpers';
import { closing, until } from '../node/helpers';

const keep = closing();
const project = tempProject({
  'set-up.yaml': `
name: Set-up
contracts:
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob, balance: 50 UNIT }
paymasters:
  backer: { kind: verifying, signer: charlie, deposit: 50 UNIT }
steps:
  - query: counter.get
`,
});
const pathOf = (file) => join(project.cwd, file);

/** The same devnet as `up set-up.yaml` starts, which signs the operations that the tests send. */
async function twin() {
  const devnet = keep(await startDevnet());
  await playScenario(devnet, loadSuite([pathOf('set-up.yaml')])[0]!);
  return devnet;
}

async function up(...args) {
  const ports = ['--port', '0', '--bundler-port', '0'];
  const running = spawnCli(['up', 'set-up.yaml', '--json', ...ports, ...args], project);
  const stop = (signal) => (running.child.kill(signal), running.done);
  keep({ close: () => stop('SIGKILL') });
  const urls = JSON.parse(await running.waitFor('\n'));
  const chain = keep(await RemoteChain.connect(urls.chain));
  const client = new BundlerClient(urls.bundler);
  const dev = async (method, ...params) => {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    const reply = await fetch(urls.chain.replace(/^ws/, 'http'), { method: 'POST', body });
    const { result, error } = await reply.json();
    expect(error).toBeUndefined();
    return result;
  };
  return { urls, chain, client, dev, stop };
}

const call = (message) => ({ calls: [{ call: `counter.${message}` }] });

describe('replay', () => {
  test('explains an operation as it was sent, in any of its wrappings', async () => {
    const devnet = await twin();
    const op = userOpToJson(await devnet.buildOp('wallet', call('decrement')));
    const request = {
      jsonrpc: '2.0',
      method: 'eth_sendUserOperation',
      params: [op, devnet.entryPoint],
    };
    project.write({
      'request.json': `\ufeff${JSON.stringify(request)}`,
      'rest.json': JSON.stringify({ userOperation: op }),
      'forged.json': JSON.stringify({ ...op, nonce: '0x0', maxFeePerGas: '0xffff' }),
    });

    const told = await cli(['replay', 'request.json', '--scenario', 'set-up.yaml'], project);
    expect(told.code).toBe(1);
    expect(told.stdout).toMatch(/^The operation reverted\n/);
    expect(told.stdout).toMatch(/cause +counter\.decrement\(\).*Underflow/);
    expect(told.stdout).toMatch(/validation: wallet\..*validate_user_op/);

    const json = await cli(['replay', 'rest.json', '--scenario', 'set-up.yaml', '--json'], project);
    expect(JSON.parse(json.stdout)).toMatchObject({
      version: 1,
      status: 'reverted',
      sender: op.sender,
    });

    const forged = await cli(['replay', 'forged.json', '--scenario', 'set-up.yaml'], project);
    expect(forged.stdout).toMatch(/was rejected[^]*reason +AA24/);

    project.write({ 'saved.state': await devnet.save(), 'saved.yaml': 'state: saved.state' });
    const resumed = await cli(['replay', 'rest.json', '--scenario', 'saved.yaml'], project);
    expect(resumed.stdout).toMatch(/^The operation reverted\n/);
  });

  test('finds a mined operation by its hash, and tries a new one on a fork without sending it', async () => {
    const devnet = await twin();
    const { urls, client, chain } = await up();
    const first = await devnet.buildOp('wallet', call('decrement'));
    const hash = await client.send(first);
    await client.waitForReceipt(hash);
    await sendCall(chain, devKey('alice'), counterCall(devnet, 'increment'));

    const mined = await cli(['replay', hash, '--fork', urls.chain], project);
    expect(mined.stdout).toMatch(/^The operation reverted in block \d+\n/);
    expect(mined.stdout).toMatch(/cause +counter@\w+\.decrement\(\).*Underflow/);
    expect(mined.stdout).toMatch(/reason +counter@\w+\.decrement reverted: Underflow/);

    await devnet.bundler.send(first);
    await devnet.bundle();
    await devnet.call('counter.increment');
    const second = userOpToJson(await devnet.buildOp('wallet', call('decrement')));
    project.write({ 'second.json': JSON.stringify([second, urls.entryPoint]) });
    const { number } = (await chain.state()).block;
    const tried = await cli(['replay', 'second.json', '--fork', urls.chain], project);
    expect([tried.code, tried.stdout.split('\n')[0]]).toEqual([0, 'The operation succeeded']);
    expect((await chain.state()).block.number).toBe(number);

    const unknown = await cli(['replay', `0x${'12'.repeat(32)}`, '--fork', urls.chain], project);
    expect([unknown.code, unknown.stderr]).toEqual([
      2,
      expect.stringMatching(/in blocks 0 to \d+/),
    ]);
  });

  test.each([
    [['none.json'], /There is no file none.json/],
    [['broken.json'], /broken.json:2: Expected an operation's JSON/],
    [['field.json'], /field.json:3: nonce: expected a hex number.*found "one"/],
    [[`0x${'12'.repeat(32)}`], /Replaying a hash needs --fork/],
  ])('refuses %s', async (args, message) => {
    project.write({
      'broken.json': '{\n"sender" 1}',
      'field.json': `{\n"sender": "${devKey('bob').address}",\n"nonce": "one"}`,
    });
    expect(await cli(['replay', ...args], project)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

function counterCall(devnet, message) {
  const input = encodeInput(findMessage(loadFixture('counter').abi, message));
  return { to: devnet.address('counter'), input };
}

async function transfer(chain, from, to, value) {
  const { metadata } = await chain.state();
  return transact(
    chain,
    from,
    encodeRuntimeCall(metadata, 'balances.transferKeepAlive', [to.address, value]),
  );
}

describe('a recording', () => {
  test('reproduces what clients sent, by itself in another folder', async () => {
    const devnet = await twin();
    const { client, chain, dev, stop } = await up('--record', 'recording.yaml');
    const stranger = devKey('stranger');

    const reverting = await devnet.buildOp('wallet', { ...call('decrement'), paymaster: 'backer' });
    await client.waitForReceipt(await client.send(reverting));
    await expect(client.send({ ...reverting, nonce: 7n })).rejects.toThrow();
    await sendCall(chain, devKey('dave'), counterCall(devnet, 'decrement'));
    await transfer(chain, devKey('alice'), stranger, 50n * UNIT);
    await sendCall(chain, stranger, counterCall(devnet, 'increment'));
    await dev('dev_newBlock', { count: 3 });
    await dev('dev_timeTravel', (await chain.state()).block.timestamp + 7_200_000);
    await dev('dev_setStorage', [['0x1234', '0x56']]);
    const snapshot = await dev('dev_snapshot');
    await devnet.bundler.send(reverting);
    await devnet.bundle();
    await devnet.call('counter.increment');
    const working = await devnet.buildOp('wallet', call('decrement'));
    await client.waitForReceipt(await client.send(working));
    await dev('dev_restore', snapshot);
    await client.waitForReceipt(await client.send(working));
    await stop('SIGINT');

    const elsewhere = tempProject({ 'bug.yaml': project.read('recording.yaml') });
    const { code, stdout, stderr } = await cli(['run', 'bug.yaml', '--json'], elsewhere);
    expect({ code, stderr: code ? stderr : '' }).toEqual({ code: 0, stderr: '' });
    const summaries = JSON.parse(stdout).scenarios.map(({ steps }) =>
      steps.map(({ kind, label, operations }) => `${kind} ${operations?.[0]?.status ?? label}`),
    );
    expect(summaries).toEqual([
      [
        ...['op pooled', 'bundle reverted', 'op rejected', 'call counter.decrement'],
        ...['tx Balances.transfer_keep_alive', 'tx Sudo.sudo_as', 'advance blocks'],
        ...[
          expect.stringMatching(/^advance 7\d{6}ms/),
          'set storage',
          'op pooled',
          'bundle succeeded',
        ],
      ],
      ['op pooled', 'bundle succeeded'],
    ]);

    elsewhere.write({
      'bug.yaml': elsewhere.read('bug.yaml').replace('{ reverts: Underflow }', '{}'),
    });
    expect((await cli(['run', 'bug.yaml'], elsewhere)).code).toBe(1);
  });

  test('holds a failed estimate once', async () => {
    const devnet = await twin();
    const { client, stop } = await up('--record', 'estimate.yaml');
    const reverting = await devnet.buildOp('wallet', call('decrement'));
    await expect(client.estimate(reverting)).rejects.toThrow('Underflow');
    await expect(client.estimate(reverting)).rejects.toThrow('Underflow');
    await stop('SIGINT');

    const elsewhere = tempProject({ 'bug.yaml': project.read('estimate.yaml') });
    const played = await cli(['run', 'bug.yaml', '--json'], elsewhere);
    expect(played.code).toBe(0);
    const [{ steps }] = JSON.parse(played.stdout).scenarios;
    expect(steps).toMatchObject([{ kind: 'op', operations: [{ status: 'rejected' }] }]);
  });

  test('of one operation starts from the state that it met, with the rest of its bundle', async () => {
    const devnet = await twin();
    await devnet.op('wallet', { ...call('increment'), hold: true });
    await devnet.op('wallet', { ...call('decrement'), hold: true });
    const { hash } = await devnet.op('wallet', { ...call('decrement'), hold: true });
    await devnet.bundle();
    await devnet.call('counter.add', { args: [10] });
    const elsewhere = tempProject({ 'one.yaml': await operationScenario(contextOf(devnet), hash) });
    expect(elsewhere.read('one.yaml')).toMatch(/chosen: { reverts: Underflow }/);
    expect(await cli(['run', 'one.yaml'], elsewhere)).toMatchObject({ code: 0 });
  });

  test('never overwrites a file of another kind', async () => {
    const { code, stderr } = await cli(['up', '--record', 'set-up.yaml'], project);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/would overwrite/)]);
  });
});

describe('saved state', () => {
  test('survives kill -9 with its chain, pool and names, and a damaged file is left alone', async () => {
    const devnet = await twin();
    const zoe = devKey('zoe');
    const first = await up('--state', 'devnet.state', '--bundling', 'manual');
    await transfer(first.chain, devKey('alice'), zoe, 3n * UNIT);
    const hash = await first.client.send(await devnet.buildOp('wallet', call('increment')));
    await until(async () => {
      const saved = await startDevnet({ state: pathOf('devnet.state') });
      return (await saved.poolSize().finally(saved.close)) === 1;
    });
    // It is killed while it keeps writing.
    const busy = first.dev('dev_newBlock', { count: 1000 }).catch(() => undefined);
    await until(async () => (await first.chain.state()).block.number > 100);
    await first.stop('SIGKILL');
    await busy;

    const second = await up('--state', 'devnet.state');
    expect(second.urls.entryPoint).toBe(first.urls.entryPoint);
    expect(await balanceOf(await second.chain.state(), zoe.address)).toBe(3n * UNIT);
    expect(await second.client.request('aa_getHealth')).toMatchObject({
      mode: 'manual',
      poolSize: 1,
    });
    await second.client.request('debug_bundler_sendBundleNow');
    expect(await second.client.waitForReceipt(hash)).toMatchObject({ success: true });
    await second.stop('SIGKILL');
    const resumed = keep(await startDevnet({ state: pathOf('devnet.state') }));
    expect((await resumed.op('wallet', { ...call('get'), paymaster: 'backer' })).status).toBe(
      'succeeded',
    );
    expect((await resumed.query('counter.get')).returned).toBe(1n);

    const damaged = readFileSync(pathOf('devnet.state')).subarray(0, 100_000);
    writeFileSync(pathOf('devnet.state'), damaged);
    const refused = await cli(['up', '--state', 'devnet.state'], project);
    expect([refused.code, refused.stderr]).toEqual([
      2,
      expect.stringMatching(/devnet.state: .*damaged/),
    ]);
    expect(readFileSync(pathOf('devnet.state')).equals(damaged)).toBe(true);
  });
});
