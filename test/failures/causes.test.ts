// A failure says what caused it, with the figures, and what to change.

import { join } from 'node:path';
import { parseInteger, UNIT } from '../../harness/base/amount';
import { devKey } from '../../harness/base/keys';
import { useDevnet } from '../../harness/jest';
import { renderTrace } from '../../harness/trace/render-trace';
import { folderWith } from '../scenario/files';
import { told } from './helpers';

const devnet = useDevnet({
  async setUp(devnet) {
    await devnet.deploy('counter', { fixture: 'counter' });
    await devnet.addAccount('double', { kind: 'double', balance: UNIT, deployed: true });
    await devnet.addKey('poor', { balance: '0.01 UNIT' });
    await devnet.addKey('fresh');
    await devnet.addAccount('wallet', {
      kind: 'simple',
      owner: 'bob',
      balance: UNIT,
      deployed: true,
    });
    await devnet.addAccount('rogue', { kind: 'double', deposit: '50 UNIT', deployed: true });
  },
});

const errorOf = (work: Promise<unknown>) => work.then(null, (error) => error);
const figure = (pattern: RegExp, text: string) => parseInteger(pattern.exec(text)?.[1]);
const run = (...actions) => ({ call: 'double.run', args: [actions] });
const callDouble = (...actions) => devnet.call('double.run', { args: [actions] });
const opOfDouble = (actions, callGasLimit = {}) =>
  devnet.op('rogue', { calls: [run(...actions)], override: { callGasLimit } });

describe('weight', () => {
  test.each(['refTime', 'proofSize'])('names %s, and a figure that is enough', async (key) => {
    for (const send of [devnet.call, devnet.query]) {
      const outcome = await send('counter.increment', { limits: { [key]: 1 } });
      expect(outcome.reason).toContain('The executed contract exhausted its gas limit.');
      expect(told(outcome)).toMatch(
        new RegExp(`ran out of ${key}: it needs \\d+, and the limit is 1\\.\nRaise limits.${key},`),
      );
      const limits = { [key]: figure(/needs (\d+)/, outcome.reason) };
      await expect(send('counter.increment', { limits })).toSucceed();
    }
  });

  test('names both dimensions if both are short', async () => {
    const outcome = await devnet.call('counter.increment', {
      limits: { refTime: 1, proofSize: 1 },
    });
    expect(outcome.hint).toContain('Raise limits.refTime and limits.proofSize');
  });

  test('suspects a loop only if the default limit does not do either', async () => {
    const outcome = await devnet.call('double.run', { args: [['Loop']], limits: { refTime: 2e9 } });
    expect(told(outcome)).toMatch(/refTime, of which the limit is 2000000000\.\nIt may loop/);
  });

  test.each(['refTime', 'proofSize'])('over a block gives both figures of %s', async (key) => {
    const outcome = await devnet.call('counter.increment', { limits: { [key]: 2n ** 64n - 1n } });
    expect(outcome.reason).toMatch(
      new RegExp(`Its ${key} limit is ${2n ** 64n - 1n}, and one extrinsic may have \\d+`),
    );
  });

  test.each([
    ['refTime', ['Loop'], 3_000_000_000],
    ['proofSize', [], 1000],
  ])('of an operation names callGasLimit.%s', async (key, actions, limit) => {
    const outcome = await opOfDouble(actions, { [key]: limit });
    expect(outcome.reason).toContain(`It ran out of ${key}, and callGasLimit.${key} is ${limit}.`);
  });

  test('that a contract gave its callee is not blamed on the operation', async () => {
    const limits = { ref_time: 1e9, proof_size: 0, storage_deposit: 0 };
    const inner = { Call: { to: 'rogue', script: ['Loop'] } };
    const outcome = await callDouble({ Limited: { limits, script: [inner] } });
    expect(outcome.status).not.toBe('succeeded');
    expect(outcome.reason).not.toContain('limits.refTime');
  });
});

describe('funds', () => {
  test('a poor deployer lacks them, and what it lacks is enough', async () => {
    const deploy = () => devnet.deploy('second', { fixture: 'counter', from: 'poor' });
    const text = told(await errorOf(deploy()));
    expect(text).toMatch(/poor lacks funds: it needs a storage deposit of .* No limit was set/);
    const missing = figure(/at least (.* UNIT) more/, text);
    await devnet.transfer('poor', { value: missing + UNIT / 100n });
    await deploy();
  });

  test('a deposit over its limit gives both figures', async () => {
    const send = (storageDeposit) =>
      devnet.call('double.run', { args: [[{ Fill: 2 }]], limits: { storageDeposit } });
    const { reason } = await send(1000);
    expect(reason).toMatch(/needs a storage deposit of .*, and the limit is 0.000000001 UNIT/);
    await expect(send(figure(/deposit of (.*? UNIT)/, reason))).toSucceed();
  });

  test('so does that of an operation', async () => {
    const outcome = await opOfDouble([{ Fill: 2 }], { storageDeposit: 1000 });
    expect(outcome.reason).toContain('callGasLimit.storageDeposit is 0.000000001 UNIT');
  });

  test('a limit that the caller could not pay', async () => {
    const limits = { storageDeposit: UNIT };
    const { reason } = await devnet.call('counter.increment', { from: 'poor', limits });
    expect(reason).toContain(
      'poor lacks funds: it must be able to pay the whole storage deposit limit of 1 UNIT',
    );
  });

  test('a signer without any cannot pay the fee', async () => {
    const outcome = await devnet.call('counter.increment', { from: 'fresh' });
    expect(told(outcome)).toMatch(/cannot pay the fee\. fresh has 0 UNIT\.\nFund fresh/);
  });

  test('the prefund comes out of the balance first, and the rest can be sent', async () => {
    const override = { callGasLimit: { refTime: 3e9, proofSize: 1e5, storageDeposit: 0 } };
    const send = (value) => devnet.op('wallet', { calls: [{ transfer: 'dave', value }], override });
    const snapshot = await devnet.snapshot();
    const outcome = await send(UNIT);
    expect(outcome.reason).toMatch(
      /could not be transferred\. wallet had 1.001 UNIT, out of which the prefund of .* came first/,
    );
    await snapshot.restore();
    const spare = figure(/could send (.*? UNIT)/, outcome.hint);
    await expect(send(spare + 1n)).toRevert('TransferFailed');
    await snapshot.restore();
    await expect(send(spare)).toSucceed();
  });

  test('so do the earlier calls of a batch', async () => {
    const half = { transfer: 'dave', value: UNIT / 2n };
    const { reason } = await devnet.op('wallet', { calls: [half, half] });
    expect(reason).toContain("and the earlier calls' value of 0.5 UNIT came first");
  });

  test('a new address needs the existential deposit, whoever sends', async () => {
    for (const outcome of [
      await devnet.op('wallet', { calls: [{ transfer: 'fresh', value: 1000 }] }),
      await devnet.transfer('fresh', { value: 1000 }),
    ]) {
      expect(outcome.reason).toContain(
        'fresh has no balance, so it must receive at least the existential deposit of 0.001 UNIT',
      );
    }
  });

  test('a key that sends more than it has', async () => {
    for (const outcome of [
      await devnet.transfer('dave', { from: 'poor', value: UNIT }),
      await devnet.query('double.run', { from: 'poor', args: [[]], value: UNIT }),
    ]) {
      expect(told(outcome)).toMatch(/poor had 0\.0.*\nIt could send .*, not 1 UNIT/);
    }
  });
});

describe('input', () => {
  test('value for a message that is not payable', async () => {
    const value = 1000;
    for (const outcome of [
      await devnet.call('counter.increment', { value }),
      await devnet.op('wallet', { calls: [{ call: 'counter.increment', value }] }),
    ]) {
      expect(outcome.hint).toMatch(/^increment is not payable\./);
    }
  });

  test("an argument over ink!'s buffer", async () => {
    const outcome = await callDouble({ ReturnWith: new Uint8Array(70_000) });
    expect(told(outcome)).toMatch(
      /Its input has 70\d{3} bytes, and ink!'s buffer in test_double holds 65536\.\n.*INK_STATIC_BUFFER_SIZE/,
    );
  });

  test('the wrong bundle for an address', async () => {
    await devnet.deploy('token', { fixture: 'psp22_token', address: 'counter' });
    for (const outcome of [
      await devnet.query('token.total_supply'),
      await devnet.op('wallet', { calls: [{ call: 'token.total_supply' }] }),
    ]) {
      expect(outcome.reason).toMatch(
        /code hashes differ: token is declared as psp22_token \(0x\w{64}\), and the code at its address is counter \(0x\w{64}\)/,
      );
    }
  });

  test('an address without a contract', async () => {
    await devnet.deploy('ghost', { fixture: 'counter', address: devKey('ghost').address });
    for (const outcome of [
      await devnet.call('ghost.increment'),
      await devnet.op('wallet', { calls: [{ call: 'ghost.increment' }] }),
    ]) {
      expect(outcome.reason).toContain('There is no contract at ghost.');
    }
  });

  test('an argument that does not fit is named, however it was given', async () => {
    const messages = [
      devnet.call('counter.add', { args: [2n ** 64n] }),
      devnet.call('counter.add', { args: { amount: -1 } }),
      devnet.call('wallet.execute', { args: [[{ to: 'dave', value: 'lots', data: '0x' }]] }),
      devnet.tx('Balances.transfer_keep_alive', { args: ['dave', -1] }),
    ].map(async (work) => (await errorOf(work)).message.split(', in the argument ')[1]);
    expect(await Promise.all(messages)).toEqual(['amount', 'amount', 'calls[0].value', 'value']);
  });

  test('a contract that has not been built', async () => {
    const bundle = join(folderWith({}), 'target', 'ink', 'wallet.contract');
    expect(told(await errorOf(devnet.deploy('mine', { bundle })))).toMatch(
      /has not been built\nRun `aa-devnet build` first/,
    );
  });
});

test('a failed matcher shows the hint', async () => {
  const failing = expect(devnet.call('counter.increment', { value: 1 })).toSucceed();
  expect((await errorOf(failing)).message).toMatch(/^hint +increment is not payable/m);
});

describe('a trace', () => {
  const focused = async ({ trace }) => renderTrace(await trace(), { focus: true }).join('\n');
  const now = { Host: 'Now' };
  const marks = Array.from({ length: 12 }, (_, mark) => ({ Mark: mark }));

  test.each([
    [[now, ...marks], /─ now ✗ breaks OP-011$/m],
    [[{ Host: 'GasLeft' }], /─ gas_left ✗ breaks OP-012$/m],
    [
      [{ Call: { to: 'double', script: [now] } }],
      /double\.run.*\n(.*\n)*.*─ now ✗ breaks OP-011$/m,
    ],
    [
      [{ Call: { to: 'double', script: [{ Write: { Of: 'dave' } }] } }],
      /write .* ✗ breaks STO-033$/m,
    ],
    [
      [{ IsContract: 'double' }, { IsContract: 'dave' }],
      /is_contract dave: none ✗ breaks OP-041$/m,
    ],
    [[{ Try: [{ Call: { to: 'double', script: ['Trap'] } }] }], /double\.run.* ✗ breaks OP-020$/m],
  ])('of a broken rule marks the one host call (%#)', async (script, line) => {
    await devnet.call('rogue.set_script', { args: [script] });
    const text = await focused(await devnet.op('rogue'));
    expect(text).toMatch(line);
    expect(text.match(/✗ breaks/g)).toHaveLength(1);
  });

  test('of an operation that was dropped from the pool does too', async () => {
    await devnet.op('rogue', { hold: true, override: { verificationGasLimit: { refTime: 9e9 } } });
    await devnet.call('rogue.set_script', { args: [[now]] });
    const [dropped] = (await devnet.bundle()).operations;
    expect(await focused(dropped)).toContain('now ✗ breaks OP-011');
  });

  test('of a failed estimate shows the call that failed', async () => {
    const calls = [{ call: 'counter.decrement' }];
    const outcome = await devnet.op('wallet', { calls, strictEstimate: true });
    await expect(outcome).toBeRejected(-32521);
    expect(await focused(outcome)).toMatch(/counter\.decrement\(\).* ✗ reverted: Underflow/);
  });
});
