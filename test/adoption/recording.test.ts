// Whatever clients do, its recording passes and does the same.

import { parse } from 'yaml';
import { toHex } from '../../harness/base/bytes';
import { devKey } from '../../harness/base/keys';
import { findMessage } from '../../harness/contract/abi';
import { loadFixture } from '../../harness/contract/artifact-file';
import { encodeInput } from '../../harness/contract/input';
import { sendCall } from '../../harness/contract/send';
import { contextOf } from '../../harness/devnet/methods';
import { useDevnet } from '../../harness/jest';
import { Recorder } from '../../harness/record/recorder';
import { provideDemo } from '../../harness/serve/console/demo';
import { modularMessages } from '../../harness/signers';
import { useRunner } from '../scenario/runner';

const { runner, load } = useRunner();
let context, recording;
const devnet = useDevnet({
  bundler: { maxPoolSize: 2 },
  async setUp(net) {
    context = contextOf(net);
    await net.deploy('counter', { fixture: 'counter' });
    await net.addPaymaster('sponsor', { kind: 'verifying', deposit: '50 UNIT' });
    for (const name of ['a', 'b', 'c']) {
      await net.addAccount(name, { kind: 'simple', deposit: '50 UNIT', deployed: true });
    }
  },
});

const COUNT = { calls: [{ call: 'counter.increment' }] };
const hold = (account, more = {}) => devnet.op(account, { ...COUNT, hold: true, ...more });

/** For each scenario of the recording, its steps and the ends of their operations. */
async function replayed(clients) {
  const problems = [];
  const listeners = { onChange() {}, onProblem: (problem) => problems.push(problem) };
  const recorder = new Recorder(context, listeners);
  await recorder.scenarioFile();
  await clients();
  recording = await recorder.scenarioFile();
  const { scenarios } = await runner.run(load(recording));
  expect([...problems, ...scenarios.flatMap(({ failure }) => failure ?? [])]).toEqual([]);
  return scenarios.map(({ steps }) =>
    steps.map(({ kind, label, operations = [] }) =>
      [kind, label, ...operations.map(({ status }) => status)].join(' '),
    ),
  );
}

test('an eviction from a full pool, with no bundle after it', async () => {
  const override = { maxFeePerGas: 5000, maxPriorityFeePerGas: 2000 };
  const [steps] = await replayed(async () => {
    for (const account of ['a', 'b']) await hold(account);
    await hold('c', { override });
  });
  expect(steps.slice(0, 3)).toEqual(['op a pooled', 'op b pooled', 'op c pooled']);
  expect(steps.slice(3)).toEqual([
    expect.stringMatching(/^bundle none (rejected pooled|pooled rejected) pooled$/),
  ]);
});

test('an expiry, which leaves the others pooled', async () => {
  const [steps] = await replayed(async () => {
    await hold('a', { paymaster: { name: 'sponsor', validUntil: '5m' } });
    await hold('b', { calls: [{ call: 'counter.decrement' }] });
    await devnet.advance('6m');
    await devnet.call('counter.increment');
    await devnet.bundle();
  });
  expect(steps.slice(3)).toEqual([
    'bundle none rejected pooled',
    'call counter.increment',
    'bundle once succeeded',
  ]);
});

test('an operation that arrives while a bundle is being built, and misses it', async () => {
  const { bundler } = context;
  await hold('b');
  const [late] = bundler.pool();
  bundler.clearPool();
  context.held = [];
  const [steps] = await replayed(async () => {
    await hold('a');
    await Promise.all([bundler.bundleNow(), bundler.send(late)]);
    await bundler.bundleNow();
  });
  expect(steps).toEqual([
    'op a pooled',
    'bundle once succeeded',
    'op b pooled',
    'bundle once succeeded',
  ]);
});

test('an attempt that drops all, and a later one that sends a bundle', async () => {
  const [steps] = await replayed(async () => {
    await hold('a', { paymaster: 'sponsor' });
    await devnet.call('sponsor.set_signer', { args: [{ Sr25519: devnet.key('eve').publicKey }] });
    await devnet.bundle();
    await hold('b');
    await devnet.bundle();
  });
  expect(steps.slice(2)).toEqual(['bundle once rejected', 'op b pooled', 'bundle once succeeded']);
});

test('each edit of the bundler starts a scenario, but for when it bundles', async () => {
  const { bundler } = devnet;
  const scenarios = await replayed(async () => {
    bundler.clearReputation();
    await hold('a');
    bundler.configure({ bundleInterval: '1h' });
    await hold('b');
    bundler.clearPool();
    await hold('a');
    const banned = await devnet.buildOp('b', { paymaster: 'sponsor' });
    bundler.setReputation(devnet.address('sponsor'), 'banned');
    await bundler.send(banned).catch(() => undefined);
    const second = await devnet.buildOp('b', COUNT);
    bundler.addUnchecked(second);
    bundler.configure({ maxPoolSize: 3 });
    await hold('c');
    await devnet.bundle();
    // It overflows only if both operations have counted.
    await expect(devnet.call('counter.add', { args: [2n ** 64n - 2n] })).toTrap();
  });
  expect(scenarios).toEqual([
    ['op a pooled', 'op b pooled'],
    ['op a pooled'],
    ['op b rejected'],
    ['op c pooled', 'bundle once succeeded', 'call counter.add'],
  ]);
});

test('contracts that the console deploys meanwhile, whose names a replay does not have', async () => {
  const [steps] = await replayed(async () => {
    await provideDemo(devnet, context);
    await devnet.call('demoCounter.increment');
    await devnet.op('a', { paymaster: 'demoSponsor', calls: [{ call: 'demoCounter.decrement' }] });
  });
  expect(steps.slice(-3)).toEqual(['tx Contracts.call', 'op a pooled', 'bundle once succeeded']);
});

/** What the steps of the last recording expect. */
const expectations = () => parse(recording).steps.flatMap((step) => step.expect ?? []);

test("a plain call that reverts expects the contract's error, whoever signed it", async () => {
  const stranger = devKey('stranger');
  await devnet.deploy('usd', { fixture: 'psp22_token', args: [5] });
  await devnet.transfer(stranger.address, { value: '5 UNIT' });
  const message = findMessage(loadFixture('counter').abi, 'decrement');
  const [steps] = await replayed(async () => {
    await devnet.call('counter.decrement', { from: 'bob' });
    await sendCall(context.chain, stranger, {
      to: devnet.address('counter'),
      input: encodeInput(message),
    });
    await devnet.advance('1m');
    await devnet.call('usd.transfer', { args: ['bob', 6, '0x'] });
  });
  expect(expectations()).toEqual(
    ['Underflow', 'Underflow', 'InsufficientBalance'].map((reverts) => ({ reverts })),
  );
  // The stranger's call takes two blocks to play, which the clock makes up for.
  expect(steps[2]).toMatch(/^advance 59000ms/);
});

test('an operation expects the error of its own account, and of a contract without a name', async () => {
  await devnet.addAccount('modular', {
    kind: 'modular',
    owners: ['bob'],
    deposit: '50 UNIT',
    deployed: true,
  });
  await replayed(async () => {
    await devnet.deploy('later', { fixture: 'counter' });
    await devnet.op('a', { calls: [{ call: 'later.decrement' }] });
    const callData = toHex(modularMessages.finishRecovery());
    const limits = { refTime: 5e9, proofSize: 500_000, storageDeposit: '1 UNIT' };
    await devnet.op('modular', { override: { callData, callGasLimit: limits } });
  });
  expect(expectations()).toEqual([
    { ops: { op1: { reverts: true, reason: 'reverted: Underflow' } } },
    { ops: { op2: { reverts: 'NotReady' } } },
  ]);
});
