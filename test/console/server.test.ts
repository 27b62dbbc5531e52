import { readFileSync } from 'node:fs';
import { UNIT } from '../../harness/base/amount';
import { fromHex } from '../../harness/base/bytes';
import { devKey } from '../../harness/base/keys';
import { packageFile } from '../../harness/base/package-files';
import { contextOf } from '../../harness/devnet/methods';
import { startDevnet } from '../../harness/devnet/start';
import { encodeWithdrawTo } from '../../harness/protocol/entry-point';
import { modularMessages } from '../../harness/sdk/accounts/modular-account';
import { MAX_SNAPSHOTS } from '../../harness/serve/console/methods';
import { serveConsole } from '../../harness/serve/console/serve';
import { devnetClient } from '../../web/net/devnet-client';
import { describeCall } from '../../web/wallet/describe-call';
import { Directory } from '../../web/wallet/directory';
import { transfer as transferCall } from '../../harness/client';
import { tempProject } from '../cli/helpers';
import { closing } from '../node/helpers';

const NATIVE = { symbol: 'UNIT', decimals: 12 };
const keep = closing();
const { cwd: files } = tempProject({ 'index.html': '<p>The page</p>' });
const urls = { chainUrl: 'ws://127.0.0.1:9944/secret', bundlerUrl: 'http://127.0.0.1:3000' };
let devnet, fresh;

beforeAll(async () => {
  devnet = await startDevnet();
  fresh = await devnet.snapshot();
});
afterAll(() => devnet.close());
beforeEach(() => fresh.restore());

async function serve(options = {}) {
  const defaults = { devnet: contextOf(devnet), ...urls, files, onSetUp: async () => {} };
  const { url } = keep(await serveConsole({ ...defaults, ...options }));
  return { url, ...devnetClient(url) };
}

const height = async () => (await devnet.chain.state()).block.number;

test('serves the page on localhost, under a policy that names only the devnet', async () => {
  const { url } = await serve();
  expect(url).toMatch(/^http:\/\/localhost:\d+$/);
  const reply = await fetch(url);
  expect(await reply.text()).toBe('<p>The page</p>');
  const policy = reply.headers.get('content-security-policy');
  expect(policy).toMatch(/^default-src 'none'; script-src 'self' 'wasm-unsafe-eval';/);
  expect(policy.match(/\w+:\/\/[^ ;]+/g)).toEqual([
    ...['http://127.0.0.1:9944', 'ws://127.0.0.1:9944'],
    ...['http://127.0.0.1:3000', 'ws://127.0.0.1:3000'],
  ]);
});

test('says how to build a page that is missing', async () => {
  const reply = await fetch((await serve({ files: `${files}/none` })).url);
  expect([reply.status, await reply.text()]).toEqual([503, expect.stringContaining('run build')]);
});

test('deploys when first asked, once, and at the same addresses after a rewind', async () => {
  const before = await height();
  const { call } = await serve();
  expect(await height()).toBe(before);
  const [first, second] = await Promise.all([call('console_setup'), call('console_setup')]);
  expect(second).toEqual(first);
  expect(await devnet.deposit(first.sponsor)).toBe(1000n * UNIT);
  const deployed = await height();
  await call('console_setup');
  expect(await height()).toBe(deployed);
  await fresh.restore();
  expect(await call('console_setup')).toEqual(first);
});

test("publishes the ABI of a scenario's own bundle, also after that is rebuilt", async () => {
  const fixture = (name) => readFileSync(packageFile('fixtures', `${name}.contract`), 'utf8');
  const project = tempProject({ 'own.contract': fixture('simple_account') });
  await devnet.deploy('own', { bundle: `${project.cwd}/own.contract`, address: 'entryPoint' });
  const { call } = await serve();
  const published = async () => {
    const { named, metadata } = await call('console_setup');
    return metadata[named.find(({ name }) => name === 'own').codeHash];
  };
  const first = await published();
  expect([first.contract.name, first.source.wasm]).toEqual(['simple_account', undefined]);
  project.write({ 'own.contract': fixture('counter') });
  expect(await published()).toEqual(first);
});

test('takes the metadata of code that is on the chain, and nothing else', async () => {
  const { call } = await serve();
  await expect(call('console_addMetadata', { source: { hash: '0x12' } })).rejects.toThrow(
    "Expected a contract's metadata",
  );
  const absent = `0x${'12'.repeat(32)}` as const;
  await call('console_addMetadata', { source: { hash: absent } });
  expect(contextOf(devnet).names.code.find(absent)).toBeUndefined();
});

test('the faucet adds funds and tokens, and refuses what is no address', async () => {
  const { call } = await serve();
  const { address } = devKey('newcomer');
  await call('console_faucet', address);
  await call('console_faucet', address);
  expect(await devnet.balance(address)).toBe(200n * UNIT);
  expect(await devnet.query('demoToken.balance_of', { args: [address] })).toMatchObject({
    returned: 2000n * UNIT,
  });
  await expect(call('console_faucet', 'nobody')).rejects.toMatchObject({ code: -32602 });
});

test('keeps the latest snapshots', async () => {
  const { call } = await serve();
  for (let taken = 0; taken <= MAX_SNAPSHOTS; taken++) await call('console_snapshot');
  const [oldest, ...others] = await call('console_snapshots');
  expect([oldest.id, others.length]).toEqual([2, MAX_SNAPSHOTS - 1]);
  await devnet.advance({ blocks: 3 });
  await call('console_restore', 2);
  expect(await height()).toBe(oldest.blockNumber);
  await expect(call('console_restore', 1)).rejects.toThrow('no snapshot 1');
});

test('a page of a foreign origin reaches no method', async () => {
  const { url } = await serve();
  const before = await height();
  const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'console_setup', params: [] });
  const reply = await fetch(url, {
    method: 'POST',
    body,
    headers: { origin: 'https://a.example' },
  });
  expect((await reply.json()).error.message).toContain('"https://a.example" is not allowed');
  expect(await height()).toBe(before);
});

test('spends nothing on a live chain, and takes no name from a scenario', async () => {
  const live = await serve({ isLive: true });
  await expect(live.call('console_setup')).rejects.toThrow('needs a development chain');
  await expect(live.call('console_faucet', devKey('dave').address)).rejects.toThrow('development');
  await devnet.deploy('demoToken', { fixture: 'counter' });
  await expect((await serve()).call('console_setup')).rejects.toThrow('the name "demoToken"');
});

test("with the published ABIs, the wallet's words leave out nothing that a call does", async () => {
  const setup = await (await serve()).call('console_setup');
  const [own, other, dave] = ['own', 'other', 'dave'].map((name) => devKey(name).address);
  const saved = {
    labels: {},
    accounts: [{ address: own, name: 'Mine' }],
    contracts: [{ address: other, name: 'dave', metadata: { damaged: true } }],
  };
  const directory = new Directory(setup, saved, NATIVE);
  const words = (call) => describeCall(call, own, directory).text;
  const transfer = transferCall(dave, UNIT, setup.token.address);
  const withdrawal = { to: setup.entryPoint, data: encodeWithdrawTo(dave, UNIT) };

  expect(words(transfer)).toBe('Send 1 DEMO to dave');
  expect(words({ ...transfer, value: UNIT })).toBe('Call transfer on demoToken, sending 1 UNIT');
  const metadata = structuredClone(setup.metadata);
  for (const { spec } of Object.values(metadata)) {
    for (const message of spec.messages) message.label = message.label.replace('PSP22', 'Admin');
  }
  const renamed = new Directory({ ...setup, metadata }, saved, NATIVE);
  expect(describeCall(transfer, own, renamed).text).toBe('Call transfer on demoToken');
  expect(words(withdrawal)).toBe('Withdraw 1 UNIT from the deposit to dave');
  expect(words({ to: own, data: modularMessages.setGuardians() })).toBe('Remove all guardians');
  expect(words({ to: other, value: 1n })).toBe('Send 0.000000000001 UNIT to dave 2');
  expect(words({ to: other, data: fromHex('01'), value: UNIT })).toBe(
    'Call dave 2 with data that the wallet cannot read, sending 1 UNIT',
  );
});
