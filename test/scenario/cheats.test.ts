// Mocks, any caller, storage by field and swapped code, through the API and jest's matchers.

import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { startDevnet, UNIT } from '../../harness';
import { packageFile } from '../../harness/base/package-files';
import { readStorage } from '../../harness/chain/storage';
import { codeHashAt } from '../../harness/contract/contract-state';
import { useDevnet } from '../../harness/jest';
import { renderTrace } from '../../harness/trace/render-trace';
import { fileWith } from './files';

const NOBODY = `0x${'ab'.repeat(32)}`;

const devnet = useDevnet({
  engine: 'both',
  async setUp(net) {
    await net.deploy('token', { fixture: 'psp22_token', args: [1000] });
    await net.deploy('counter', { fixture: 'counter' });
    await net.addAccount('wallet', {
      kind: 'simple',
      owner: 'bob',
      deposit: '9 UNIT',
      deployed: true,
    });
  },
});

const balanceOf = (owner: string) => devnet.query('token.balance_of', { args: [owner] });
const codeOf = async (name: string) => codeHashAt(await devnet.chain.state(), devnet.address(name));
const traceOf = async (outcome) => renderTrace(await outcome.trace()).join('\n');

describe('a mock', () => {
  test('answers alike in a query, a block, an operation and their traces', async () => {
    await devnet.mock('token.approve', { reverts: 'InsufficientAllowance' });
    const args = ['dave', 1];
    const outcomes = [
      await devnet.query('token.approve', { args }),
      await devnet.call('token.approve', { args }),
      await devnet.op('wallet', { calls: [{ call: 'token.approve', args }] }),
    ];
    for (const outcome of outcomes) {
      await expect(outcome).toRevert('InsufficientAllowance');
      expect(await traceOf(outcome)).toMatch(
        /approve\(.* reverted: InsufficientAllowance\n.*answered by a mock/,
      );
    }
  });

  test("is what the bundler's validation meets", async () => {
    await devnet.mock('wallet.validate_user_op', { traps: true });
    await expect(devnet.op('wallet')).toBeRejected('AA23');
    await devnet.mock('wallet.validate_user_op', { off: true });
    await expect(devnet.op('wallet')).toSucceed();
  });

  test('leaves other messages, their events, and other contracts of that code alone', async () => {
    await devnet.deploy('twin', { fixture: 'counter' });
    await devnet.mock('counter.get', { returns: 9 });
    await expect(devnet.call('counter.add', { args: [2] })).toEmit('counter.Counted', { count: 2 });
    await expect(devnet.query('counter.get')).toSucceedWith(9);
    await expect(devnet.query('twin.get')).toSucceedWith(0);
    expect(await devnet.storage('counter', 'count')).toBe(2n);
  });

  test('returns any value, and the one for the arguments wins', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.bigInt(0n, 2n ** 128n - 1n), { minLength: 2, maxLength: 2 }),
        async ([one, all]) => {
          await devnet.mock('token.balance_of', { args: { owner: 'dave' }, returns: one });
          await devnet.mock('token.balance_of', { returns: all });
          expect([(await balanceOf('dave')).returned, (await balanceOf('eve')).returned]).toEqual([
            one,
            all,
          ]);
        },
      ),
      { seed: 4337, numRuns: 6 },
    ));

  test('can be removed alone, and the last takes the code back to the original', async () => {
    const original = await codeOf('token');
    await devnet.mock('token.balance_of', { returns: 1 });
    await devnet.mock('token.balance_of', { args: ['dave'], returns: 2 });
    await devnet.mock('token.balance_of', { args: ['dave'], off: true });
    await expect(balanceOf('dave')).toSucceedWith(1);
    await devnet.mock('token.balance_of', { off: true });
    expect(await codeOf('token')).toBe(original);
    await expect(devnet.mock('token.balance_of', { off: true })).rejects.toThrow(/no such mock/);
  });

  test('follows snapshots, and is saved with the devnet', async () => {
    const before = await devnet.snapshot();
    await devnet.mock('counter.get', { returns: 9 });
    const resumed = await startDevnet({ state: await devnet.save() });
    await before.restore();
    await expect(devnet.query('counter.get')).toSucceedWith(0);
    await expect(resumed.query('counter.get')).toSucceedWith(9);
    await resumed.mock('counter.get', { off: true });
    await expect(resumed.query('counter.get')).toSucceedWith(0);
    await resumed.close();
  });

  test('needs a deployed contract, and an answer that fits', async () => {
    await devnet.addAccount('later', { kind: 'simple' });
    await expect(devnet.mock('later.execute')).rejects.toThrow(/later is not deployed/);
    const Custom = 'x'.repeat(17_000);
    await expect(devnet.mock('token.transfer', { reverts: { Custom } })).rejects.toThrow(/bytes/);
  });
});

describe('a caller without a key', () => {
  test.each(['counter', 'wallet', NOBODY])('%s pays no fee and no deposit', async (from) => {
    await devnet.call('token.transfer', { args: [from, 10, '0x'] });
    const sent = await devnet.call('token.transfer', { from, args: ['dave', 4, '0x'] });
    await expect(sent).toEmit('token.Transfer', { from, to: 'dave', value: 4 });
    await expect(sent).toChangeBalances({ [from]: 0 });
    expect(sent.storageDeposit).toBeGreaterThan(0n);
    expect(await traceOf(sent)).toMatch(/write balances\[dave\] = 4/);

    const refused = await devnet.call('token.transfer', { from, args: ['dave', 7, '0x'] });
    await expect(refused).toRevert('InsufficientBalance');
    await expect(refused).toChangeBalances({ [from]: 0 });
  });

  test('sends value from its own balance, and no more than that', async () => {
    await devnet.set({ balance: { counter: UNIT } });
    const deposit = (value) =>
      devnet.call('entryPoint.deposit_to', { from: 'counter', args: ['dave'], value });
    await expect(deposit(UNIT + 1n)).toFailWith('Contracts.TransferFailed');
    await expect(devnet.transfer('dave', { from: 'counter', value: UNIT + 1n })).not.toSucceed();
    await expect(deposit(UNIT)).toChangeBalances({ counter: -UNIT });
    expect(await devnet.deposit('dave')).toBe(UNIT);
  });

  test('deploys, also code that the chain lacks', async () => {
    const args = ['entryPoint', { $key: 'bob' }];
    const deployed = await devnet.tryDeploy('new', {
      fixture: 'upgraded_account',
      from: NOBODY,
      args,
    });
    await expect(deployed).toEmit('Contracts.Instantiated', { deployer: NOBODY, contract: 'new' });
    await expect(deployed).toChangeBalances({ [NOBODY]: 0 });
    expect(deployed.address).toBe(devnet.address('new'));
  });
});

describe('storage', () => {
  test('keeps the packed fields that are not named', async () => {
    await devnet.addPaymaster('pm', { kind: 'token', token: 'token', price: 3 });
    await devnet.set({ storage: { pm: { credit: 8, manager: { owner: 'dave' } } } });
    await expect(devnet.query('pm.credit')).toSucceedWith(8);
    await expect(devnet.query('pm.token')).toSucceedWith('token');
    expect(await devnet.storage('pm', 'manager')).toEqual({
      entry_point: devnet.entryPoint,
      owner: devnet.address('dave'),
    });
  });

  test('removes an entry for null, and still takes raw keys', async () => {
    await devnet.set({
      storage: { token: { balances: { alice: null }, '0x00000000': `0x07${'00'.repeat(15)}` } },
    });
    expect(await devnet.storage('token', 'balances', 'alice')).toBeNull();
    await expect(balanceOf('alice')).toSucceedWith(0);
    expect(await devnet.storage('token', 'totalSupply')).toBe(7n);
    expect(await devnet.storage('token', '0x00000000')).toBe(`0x07${'00'.repeat(15)}`);
  });

  test('is found in the layout of ink! 4, which has no types for keys', async () => {
    const json = JSON.parse(readFileSync(packageFile('fixtures', 'psp22_token.contract'), 'utf8'));
    const older = JSON.stringify({ ...json, version: '4' }, (key, value) =>
      key === 'root'
        ? {
            layout: value.layout,
            root_key: `0x${Buffer.from(value.root_key.slice(2), 'hex').reverse().toString('hex')}`,
          }
        : value,
    );
    await devnet.attach('old', { bundle: fileWith(older, 'old.contract'), address: 'token' });
    await devnet.set({
      storage: { old: { balances: { dave: 5 }, allowances: { dave: { eve: 3 } } } },
    });
    await expect(balanceOf('dave')).toSucceedWith(5);
    await expect(devnet.query('token.allowance', { args: ['dave', 'eve'] })).toSucceedWith(3);
    await expect(devnet.storage('old', 'balances', 7)).rejects.toThrow(/how to encode/);
    await expect(devnet.set({ storage: { old: { balances: { dve: 1 } } } })).rejects.toMatchObject({
      hint: expect.stringContaining('Did you mean "dave"'),
    });
  });
});

test('swapped code runs on the old storage, with its own ABI and without the old mocks', async () => {
  await devnet.mock('wallet.validate_user_op', { traps: true });
  await devnet.set({ code: { wallet: packageFile('fixtures', 'upgraded_account.contract') } });
  await expect(devnet.op('wallet')).toSucceed();
  await expect(devnet.query('wallet.validated')).toSucceedWith(1);
  await expect(devnet.query('wallet.owner')).rejects.toThrow(/no message "owner"/);
  const info = await readStorage(
    await devnet.chain.state(),
    'Contracts.CodeInfoOf',
    await codeOf('wallet'),
  );
  expect(info).toMatchObject({ refcount: 1n });
});

test('directives stand for their values in options and matchers', async () => {
  const selector = await devnet.value({ $selector: 'counter.add' });
  expect(await devnet.value({ $args: 'counter.add', args: [5] })).toBe('0x0500000000000000');
  expect(await devnet.value({ $call: 'counter.add', args: [5] })).toBe(
    `${selector}0500000000000000`,
  );

  const now = BigInt((await devnet.chain.state()).block.timestamp);
  const data = { $call: 'counter.add', args: [{ $now: '-5m' }] };
  const sent = await devnet.op('wallet', { calls: [{ to: 'counter', data }] });
  await expect(sent).toEmit('counter.Counted', { count: { $now: '-5m' } });
  expect(await devnet.event(sent, 'counter.Counted')).toMatchObject({ count: now - 300_000n });
  await expect(devnet.event(sent, 'token.Transfer')).rejects.toThrow(/found .*counter.Counted/);
});

test('a constructor that fails is an outcome, and leaves the name free', async () => {
  await expect(devnet.tryDeploy('c', { fixture: 'counter', value: 1 })).toTrap();
  await expect(devnet.tryDeploy('c', { fixture: 'counter' })).toSucceed();
  await expect(devnet.attach('d', { fixture: 'counter', address: 'dave' })).rejects.toThrow(
    'Cannot attach d: there is no contract at dave',
  );
});

test('a paymaster of your own takes a window and a signer for each operation', async () => {
  const bundle = packageFile('fixtures', 'verifying_paymaster.contract');
  await devnet.addPaymaster('own', { bundle, signer: 'charlie', deposit: '9 UNIT', stake: true });
  const sponsored = (terms) => devnet.op('wallet', { paymaster: { name: 'own', ...terms } });
  await expect(sponsored({ validAfter: '-1m', validUntil: '1h' })).toSucceed();
  await expect(sponsored({ validUntil: '-1m' })).toBeRejected('AA32');
  await expect(sponsored({ validAfter: '1h' })).toBeRejected('AA32');
  await expect(sponsored({ signer: 'eve' })).toBeRejected('AA34');
  await expect(sponsored({ data: '0x01', validUntil: '1h' })).rejects.toThrow(/a key signs/);
});
