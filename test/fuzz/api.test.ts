import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fuzz, runSuite, startDevnet } from '../../harness';
import { useDevnet } from '../../harness/jest';
import { tempProject } from '../cli/helpers';
import { codeBlocks } from '../markdown';
import { plantedBundle } from './bugs';

const devnet = useDevnet();
const SOUND = [{ query: 'bank.is_sound', expect: { returns: true } }];
const deployBank = (bug: string | null, on = devnet) =>
  on.deploy('bank', { bundle: plantedBundle('bank'), args: [bug] });
const SELF_TRANSFER = { fuzz: ['bank.deposit', 'bank.transfer'], invariants: SOUND };

test('the example of the docs finds the least number that fails', async () => {
  const { code } = codeBlocks('docs/reference/fuzzing.md').find(
    ({ language }) => language === 'js',
  )!;
  const log = jest.fn();
  await new Function('require', 'console', `return (async () => { ${code} })()`)(
    () => ({ fuzz, startDevnet }),
    { log },
  );
  expect(log.mock.calls[0][0]).toContain('args: [1000]');
});

test('a search leaves the devnet as it was, and gives a scenario that fails by itself', async () => {
  await deployBank('SelfTransfer');
  const { block } = await devnet.chain.state();
  const { failure } = await fuzz(devnet, SELF_TRANSFER);
  expect((await devnet.chain.state()).block).toEqual(block);
  const { cwd } = tempProject({ 'found.yaml': failure!.scenario });
  const { report } = await runSuite({ paths: [join(cwd, 'found.yaml')], config: false });
  expect(report.scenarios[0].failure).toMatchObject({ expected: 'true', actual: 'false' });
});

test('the matcher prints the actions', async () => {
  await deployBank('SelfTransfer');
  await expect(fuzz(devnet, { fuzz: 'bank.deposit', invariants: SOUND, runs: 1 })).toFindNothing();
  await expect(expect(fuzz(devnet, SELF_TRANSFER)).toFindNothing()).rejects.toThrow(
    'args: { to: alice, amount: 1 }',
  );
});

test('an account acts through operations', async () => {
  await deployBank('SelfTransfer');
  await devnet.addAccount('wallet', { kind: 'simple', owner: 'bob', balance: '100 UNIT' });
  const { failure, mined } = await fuzz(devnet, { ...SELF_TRANSFER, from: 'wallet' });
  expect({ mined, actions: failure?.actions }).toEqual({ mined: false, actions: 2 });
  expect(failure?.steps).toMatch(/op: wallet[^]*to: wallet, amount: 1/);
});

test('a function that cannot see the search is refused', async () => {
  await deployBank(null);
  await expect(fuzz(devnet, { fuzz: 'bank', invariants: [() => true] })).rejects.toThrow(
    'takes no devnet',
  );
});

test('a failure that fees undo is not reported', async () => {
  await devnet.deploy('counter', { fixture: 'counter' });
  const balance = await devnet.balance('bob');
  const hasPaid = async (now) =>
    (await now.query('counter.get')).returned === 0n || (await now.balance('bob')) < balance;
  const result = await fuzz(devnet, {
    fuzz: 'counter.increment',
    from: 'bob',
    invariants: [hasPaid],
    runs: 5,
    depth: 2,
  });
  expect(result).toMatchObject({ failure: undefined, mined: true, unconfirmed: 3 });
  expect(result.warnings.map(({ code }) => code)).toEqual(['unconfirmed-failure']);
});

test('a corpus starts the next search where this one ended, and a damaged file does no harm', async () => {
  await deployBank('DoubleRefund');
  const { cwd: corpus } = tempProject();
  const options = { fuzz: 'bank', invariants: SOUND };
  const brief = { ...options, runs: 1, seed: 2 };
  expect((await fuzz(devnet, brief)).failure).toBeUndefined();
  expect((await fuzz(devnet, { ...options, corpus })).failure).toBeDefined();
  expect(readdirSync(join(corpus, 'bank')).length).toBeGreaterThan(10);
  writeFileSync(join(corpus, 'bank', '0.json'), '{ "version": 1, "actions": [');
  expect((await fuzz(devnet, { ...brief, corpus })).failure).toBeDefined();
}, 300_000);

test('interpreted contracts give no feedback, and are still searched', async () => {
  const own = await startDevnet({ engine: 'interpreter' });
  await deployBank('SelfTransfer', own);
  const result = await fuzz(own, SELF_TRANSFER).finally(() => own.close());
  expect(result).toMatchObject({ edges: 0, failure: { actions: 2 } });
}, 300_000);

test.each([
  [{ query: 'token.balance_of', args: ['dave'], expect: { returns: { not: 777_777 } } }],
  [{ check: { storage: { token: { balances: { dave: { not: 777_777 } } } } } }],
])('a search is led to the name and the bound of the invariant %j', async (invariant) => {
  await devnet.deploy('token', { fixture: 'psp22_token', args: [10n ** 9n] });
  // No one transfer gives the bound itself, so it is not enough to try that number.
  await devnet.call('token.transfer', { args: ['dave', 12_345, '0x'] });
  const { failure } = await fuzz(devnet, { fuzz: 'token', invariants: [invariant], runs: 30 });
  expect(failure).toMatchObject({ actions: 1, steps: expect.stringContaining('765432') });
});
