import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { UNIT } from '../../harness/base/amount';
import { packageFile } from '../../harness/base/package-files';
import type { Devnet } from '../../harness/devnet/devnet';
import { contextOf } from '../../harness/devnet/methods';
import { startDevnet } from '../../harness/devnet/start';
import { saveDevnet } from '../../harness/devnet/persist/saved-state';
import type { DevnetOptions } from '../../harness/devnet/provider';
import { runScenarios } from '../../harness/scenario';
import { closing, deployCounter, servedChain } from '../node/helpers';
import { fileWith, folderWith } from './files';
import { useRunner } from './runner';

const { load, play, expectPass } = useRunner();
const keep = closing();
const start = async (options?: DevnetOptions): Promise<Devnet> => keep(await startDevnet(options));

// Saved by the first release, and never to be written again: a counter at 40, an account `wallet`
// that the key `zoe` owns, a paymaster `sponsor`, and one pooled increment.
const VERSION_1 = readFileSync(join(__dirname, 'version-1.state'));
const CONTINUES = `
steps:
  - check: { pool: 1, nonce: { wallet: 1 }, reputation: { sponsor: { opsSeen: 2, opsIncluded: 1 } } }
  - { op: wallet, paymaster: sponsor, calls: [call: counter.increment] }
  - { query: counter.get, expect: { returns: 42 } }
`;

test('a scenario continues a devnet that the first release saved, from a file or inline', async () => {
  await expectPass(`state: ./old.state${CONTINUES}`, { 'old.state': VERSION_1 });
  await expectPass(`state: data:;base64,${VERSION_1.toString('base64')}${CONTINUES}`);
  await expectPass('contracts: { counter: { fixture: counter } }\nsteps: [check: { pool: 0 }]');
});

test('such a scenario is skipped on a real node, which is not even started', async () => {
  const suite = load(`state: ./old.state${CONTINUES}`, { 'old.state': VERSION_1 });
  const run = await runScenarios(suite, { devnet: { backend: 'binary', nodeBinary: './none' } });
  expect(run.scenarios).toMatchObject([
    { status: 'skipped', skipReason: expect.stringMatching(/saved devnet/) },
  ]);
});

test('a resumed devnet builds the same blocks as the one that was saved', async () => {
  const first = await start({ bundler: { maxOpsPerSender: 3 } });
  await first.deploy('token', { fixture: 'psp22_token', args: [2n ** 100n] });
  await first.addAccount('late', { kind: 'simple', owner: 'bob', deposit: 5n * UNIT });
  await first.set({ balance: { eve: UNIT } });
  // Saving twice over shows that what a resumed devnet has not read yet is kept too.
  const second = await start({ state: await (await start({ state: await first.save() })).save() });

  for (const devnet of [first, second]) {
    await devnet.addAccount('later', { kind: 'simple', deposit: 5n * UNIT });
    for (const name of ['late', 'later']) {
      const { events } = await devnet.op(name, {
        calls: [{ call: 'token.approve', args: ['eve', 1] }],
      });
      expect(events).toContainEqual(expect.objectContaining({ source: 'token', name: 'Approval' }));
    }
  }
  expect((await second.chain.state()).block).toEqual((await first.chain.state()).block);
  expect(second.bundler.config).toEqual(first.bundler.config);
});

test('an earlier block can be saved, and an operation sent to it exactly as it was signed', async () => {
  const devnet = await start();
  await devnet.addAccount('wallet', { kind: 'simple', deposit: 5n * UNIT });
  const at = (await devnet.chain.state()).block.hash;
  const { sender, ...op } = await devnet.buildOp('wallet');
  const sent = await devnet.op(sender, { override: op });
  expect(sent.status).toBe('succeeded');

  const earlier = await start({ state: await saveDevnet(contextOf(devnet), { at }) });
  const estimate = jest.spyOn(earlier.bundler, 'estimate');
  expect(await earlier.op(sender, { override: op })).toMatchObject({
    hash: sent.hash,
    cost: sent.cost,
  });
  expect(estimate).not.toHaveBeenCalled();
});

test('a saved fork fetches what it lacks, and needs its origin for nothing else', async () => {
  const origin = await servedChain();
  const counter = await deployCounter(origin.chain);
  await counter.add(origin.chain, 7);
  const fork = await startDevnet({ fork: origin.url });
  await fork.deploy('theirs', { fixture: 'counter', address: counter.address! });
  const state = await fork.save();
  await fork.close();

  const resumed = await start({ state });
  expect((await resumed.query('theirs.get')).returned).toBe(7n);
  const complete = await resumed.save();
  await origin.close();
  expect((await (await start({ state: complete })).query('theirs.get')).returned).toBe(7n);
});

test('an account whose signer is gone says so when it has to sign', async () => {
  const devnet = await start();
  const signer = join(folderWith({ 'sign.js': 'exports.sign = () => "0x";' }), 'sign.js');
  await devnet.addAccount('own', {
    bundle: packageFile('fixtures', 'simple_account.contract'),
    signer,
  });
  const state = await devnet.save();
  rmSync(signer);
  await expect((await start({ state })).op('own')).rejects.toThrow(/own cannot sign as it did/);
});

const repacked = (change: (body: Buffer) => Buffer) =>
  gzipSync(change(gunzipSync(VERSION_1)), { level: 1 });

test.each([
  ['empty', () => Buffer.alloc(0), /not a saved devnet/],
  [
    'of another program',
    () => gzipSync('{ "hello": "there, whoever you are" }'),
    /not a saved devnet/,
  ],
  ['cut short', () => VERSION_1.subarray(0, 300_000), /damaged/],
  [
    'changed in one byte',
    () => Buffer.from(VERSION_1).fill(VERSION_1[400_000]! ^ 1, 400_000, 400_001),
    /damaged/,
  ],
  ['without its last nodes', () => repacked((body) => body.subarray(0, -5000)), /damaged/],
  ['of a newer version', () => repacked((body) => body.fill(2, 16, 17)), /version 1, found 2/],
])('a file that is %s is named', async (_what, content, message) => {
  const file = fileWith(content(), 'devnet.state');
  await expect(startDevnet({ state: file })).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
    place: { file },
  });
  const { failure } = await play(`name: x\nstate: ${file}`);
  expect(failure).toMatchObject({
    kind: 'input',
    line: 2,
    message: expect.stringContaining('devnet.state'),
  });
});

test('storage can be set by raw writes', () =>
  expectPass(`
steps:
  - set:
      storage:
        # Sudo.Key, for bob
        - key: 0x5c0d1176a568c1f92944340dbfed9e9c530ebca703c85910e7164cb7d1c9e47b
          value: 0x8eaf04151687736326c9fea17e25fc5287613693c912909cb226aa4794f26a48
        - { key: 0x01, value: null, child: 0x02 }
  - { tx: system.remark, args: [0x], from: bob, sudo: true }`));
