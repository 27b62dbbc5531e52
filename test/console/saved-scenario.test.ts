// "Save as a scenario" must give a file that passes, whatever has become of the operation.

import { parse } from 'yaml';
import { contextOf } from '../../harness/devnet/methods';
import { startDevnet } from '../../harness/devnet/start';
import { operationScenario } from '../../harness/record/operation-scenario';
import { cli, tempProject } from '../cli/helpers';

let devnet, fresh;

beforeAll(async () => {
  devnet = await startDevnet();
  await devnet.deploy('counter', { fixture: 'counter' });
  await devnet.addAccount('wallet', { kind: 'simple', owner: 'bob', balance: '50 UNIT' });
  fresh = await devnet.snapshot();
});
afterAll(() => devnet.close());
beforeEach(() => fresh.restore());

const hold = async (message, options = {}) => {
  const calls = [{ call: `counter.${message}` }];
  return (await devnet.op('wallet', { calls, hold: true, ...options })).hash;
};

/** Plays the saved file, and gives what its last step expects. */
async function saveAndPlay(hash) {
  const text = await operationScenario(contextOf(devnet), hash);
  const project = tempProject({ 'saved.yaml': text });
  expect(await cli(['run', 'saved.yaml'], project)).toMatchObject({ code: 0 });
  return parse(text).steps.at(-1).expect;
}

test('a pending operation comes after those that it builds on, and may revert', async () => {
  await hold('increment');
  await hold('decrement');
  const third = await hold('decrement');
  const beside = await hold('increment', { nonceKey: 7 });
  expect(await saveAndPlay(third)).toEqual({
    ops: { op1: {}, op2: {}, chosen: { reverts: 'Underflow' } },
  });
  expect(await saveAndPlay(beside)).toEqual({ ops: { op1: {}, chosen: {} } });
  expect(await devnet.poolSize()).toBe(4);
});

test('a dropped operation expects what it does when it is sent again', async () => {
  const [first, second] = [await hold('increment'), await hold('increment')];
  await devnet.advance('2d');
  expect(await devnet.poolSize()).toBe(0);
  expect(await saveAndPlay(first)).toEqual({ ops: { chosen: {} } });
  expect(await saveAndPlay(second)).toEqual({ rejected: 'AA20' });
});

test('an operation that was dropped for a ban expects the ban', async () => {
  await devnet.addPaymaster('sponsor', { kind: 'verifying', signer: 'eve', deposit: '50 UNIT' });
  const hash = await hold('increment', { paymaster: 'sponsor' });
  contextOf(devnet).bundler.setReputation(devnet.address('sponsor'), 'banned');
  expect(await devnet.poolSize()).toBe(0);
  expect(await saveAndPlay(hash)).toEqual({ rejected: 'GREP-010' });
});

test.each([
  ['Underflow', [{ call: 'counter.get' }, { call: 'counter.decrement' }]],
  ['TransferFailed', [{ transfer: 'dave', value: '51 UNIT' }]],
])('a failure expects %s, and names it when that is not expected', async (error, calls) => {
  const { hash } = await devnet.op('wallet', { calls });
  expect(await saveAndPlay(hash)).toEqual({ ops: { chosen: { reverts: error } } });
  const text = await operationScenario(contextOf(devnet), hash);
  const project = tempProject({ 'saved.yaml': text.replace(`{ reverts: ${error} }`, '{}') });
  const { code, stdout } = await cli(['run', 'saved.yaml'], project);
  expect([code, stdout]).toEqual([1, expect.stringContaining(`reverted: ${error}`)]);
});

test('a call that keeps a paymaster from being paid is expected with its own error', async () => {
  await devnet.deploy('usd', { fixture: 'psp22_token', args: ['1000 UNIT'] });
  await devnet.call('usd.transfer', { args: ['wallet', '100 UNIT', '0x'] });
  await devnet.addPaymaster('exchange', {
    kind: 'token',
    token: 'usd',
    credit: '9 UNIT',
    deposit: '50 UNIT',
  });
  const { hash } = await devnet.op('wallet', {
    paymaster: { name: 'exchange', inArrears: true },
    calls: [{ call: 'counter.decrement' }, { call: 'usd.approve', args: ['exchange', '9 UNIT'] }],
  });
  expect(await saveAndPlay(hash)).toEqual({
    ops: { chosen: { reverts: 'PostOpFailed', reason: 'Underflow' } },
  });
});

test('a panic expects a trap', async () => {
  const add = { call: 'counter.add', args: [2n ** 64n - 1n] };
  const { hash } = await devnet.op('wallet', { calls: [add, add] });
  expect(await saveAndPlay(hash)).toEqual({ ops: { chosen: { traps: true } } });
});

test('an operation whose block is forgotten says so', async () => {
  const { hash } = await devnet.op('wallet');
  const resumed = await startDevnet({ state: await devnet.save() });
  const saving = operationScenario(contextOf(resumed), hash).finally(resumed.close);
  await expect(saving).rejects.toThrow(/before block \d+ is no longer kept.*restarted/);
});
