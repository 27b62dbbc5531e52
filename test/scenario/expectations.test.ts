// A green run is worth something only if each expectation can turn it red.

import { markedLine } from './files';
import { SET_UP, useRunner } from './runner';

const { play, expectPass } = useRunner();
const scenario = (steps: string) => `${SET_UP}steps:${steps}\n  - check: { pool: 0 }\n`;

test.each([
  [
    'returns',
    `
  - query: token.balance_of
    args: [alice]
    expect:
      returns: { lt: 1000 } # here`,
    {
      message: 'token.balance_of returned another value',
      expected: '{ lt: 1000 }',
      actual: '1000',
    },
  ],
  [
    'a query that reverts',
    `
  - query: counter.decrement # here`,
    { expected: 'succeeded', actual: 'reverted: Underflow' },
  ],
  [
    'a mined call that reverts',
    `
  - call: token.transfer # here
    args: [bob, 1001, 0x]
    expect: { returns: null }`,
    { expected: 'succeeded', reason: 'token.transfer reverted: InsufficientBalance' },
  ],
  [
    'reverts, of a success',
    `
  - call: counter.increment
    expect: { reverts: true } # here`,
    { expected: 'reverts: true', actual: 'succeeded' },
  ],
  [
    'reverts, of another error',
    `
  - call: token.transfer
    args: [bob, 1001, 0x]
    expect: { reverts: InsufficientAllowance } # here`,
    { actual: 'reverted: InsufficientBalance' },
  ],
  [
    'reverts, of a panic',
    `
  - { call: counter.add, args: [0xffffffffffffffff] }
  - call: counter.increment
    expect: { reverts: true } # here`,
    { actual: 'trapped' },
  ],
  [
    'traps, of a revert',
    `
  - call: counter.decrement
    expect: { traps: true } # here`,
    { actual: 'reverted: Underflow' },
  ],
  [
    'traps, of a lack of weight',
    `
  - call: counter.increment
    limits: { ref_time: 1000 }
    expect: { traps: true } # here`,
    { actual: 'failed: Contracts.OutOfGas' },
  ],
  [
    'fails',
    `
  - tx: labels.clear_label
    expect: { fails: Labels.EmptyLabel } # here`,
    { actual: 'failed: Labels.NoLabel', reason: expect.stringContaining('has no label') },
  ],
  [
    'a call that fails inside sudo',
    `
  - { tx: labels.clear_label, sudo: true } # here`,
    { actual: 'failed: BadOrigin' },
  ],
  [
    'a call that interrupts a batch',
    `
  - tx: utility.batch # here
    args: [[{ System: { remark: { remark: 0x00 } } }, { Labels: clear_label }]]`,
    { expected: 'succeeded', actual: 'failed: Labels.NoLabel' },
  ],
  [
    'a call that interrupts a batch inside sudo',
    `
  - { tx: utility.batch, args: [[{ Labels: clear_label }]], sudo: true } # here`,
    { actual: 'failed: BadOrigin' },
  ],
  [
    'rejected, of another code',
    `
  - op: wallet
    signers: [eve]
    expect: { rejected: AA21 } # here`,
    { actual: 'rejected: AA24, -32507' },
  ],
  [
    'rejected, of a revert',
    `
  - op: wallet
    calls: [call: counter.decrement]
    expect: { rejected: true } # here`,
    { actual: 'reverted: Underflow' },
  ],
  [
    'an operation that reverts',
    `
  - op: wallet # here
    calls: [call: counter.increment, { call: token.transfer, args: [bob, 1, 0x] }]`,
    { reason: 'call 2, token.transfer, reverted: InsufficientBalance' },
  ],
  [
    'reason',
    `
  - call: counter.decrement
    expect:
      reverts: true
      reason: Overflow # here`,
    { actual: 'counter.decrement reverted: Underflow' },
  ],
  [
    'cost',
    `
  - op: wallet
    expect: { cost: 0 } # here`,
    { actual: expect.stringMatching(/^\d+ \(0\.\d+ UNIT\)$/) },
  ],
  [
    'events, with another field',
    `
  - call: token.transfer
    args: [wallet, 5, 0x]
    expect:
      events:
        - token.Transfer: { to: bob } # here`,
    {
      expected: 'token.Transfer: { to: bob }',
      actual: 'token.Transfer: { from: alice, to: wallet, value: 5 }',
    },
  ],
  [
    'events, in another order',
    `
  - op: wallet
    calls: [call: counter.increment]
    expect:
      events:
        - counter.Counted
        - entryPoint.AccountDeployed # here`,
    { message: expect.stringContaining('after the one') },
  ],
  [
    'events, more often than they appear',
    `
  - call: counter.increment
    expect:
      events:
        - counter.Counted
        - counter.Counted # here`,
    {},
  ],
  [
    'events, of an earlier step',
    `
  - call: counter.increment
  - query: counter.get
    expect: { events: [counter.Counted] } # here`,
    {},
  ],
  [
    'an ending that is ruled out, beside one that holds',
    `
  - op: wallet
    calls: [call: counter.increment]
    override: { callGasLimit: 1000 }
    via: entryPoint
    expect:
      reverts: true
      traps: false # here`,
    { expected: 'traps: false', actual: 'trapped' },
  ],
  [
    'no events at all',
    `
  - call: counter.increment
    expect: { events: [] } # here`,
    { actual: 'counter.Counted: { by: alice, count: 1 }' },
  ],
  [
    'noEvents',
    `
  - { transfer: bob, value: 1, expect: { noEvents: [balances.Transfer] } } # here`,
    { actual: 'Balances.Transfer: { from: alice, to: bob, amount: 1 }' },
  ],
  [
    'changes',
    `
  - transfer: bob
    value: 2 UNIT
    expect:
      changes:
        balance:
          bob: -2 UNIT # here`,
    { expected: '-2 UNIT', actual: '2000000000000 (2 UNIT)' },
  ],
  [
    'a held operation that reverts unexpectedly',
    `
  - { op: wallet, calls: [call: counter.decrement], hold: true }
  - bundle: now # here`,
    { message: 'The operation of wallet reverted' },
  ],
  [
    "ops, with another operation's event",
    `
  - { op: wallet, calls: [call: counter.increment], hold: true, as: a }
  - { op: wallet, hold: true, as: b }
  - bundle: now
    expect:
      ops:
        a: { events: [counter.Counted] }
        b: { events: [counter.Counted] } # here`,
    {},
  ],
  ...['balance: { wallet: 1 }', 'deposit: { wallet: 4 UNIT }', 'stake: { simpleFactory: 0 }']
    .concat('nonce: { wallet: 1 }', 'reputation: { wallet: banned }', 'pool: 1')
    .concat('reputation: { wallet: { opsSeen: 1 } }', 'nonce: { wallet: { key: 1, sequence: 1 } }')
    .map((check) => [check, `\n  - check:\n      ${check} # here`, {}] as const),
])('%s', async (_what, steps, details) => {
  const text = scenario(steps);
  const { status, failure, steps: results } = await play(text);
  expect(failure).toMatchObject({ kind: 'expectation', line: markedLine(text), ...details });
  expect(status).toBe('failed');
  expect(results.slice(-2).map((step) => step.status)).toEqual(['failed', 'skipped']);
});

test('the events of one contract are not those of its twin', async () => {
  const { failure } = await play(`
contracts: { one: { fixture: counter }, two: { fixture: counter } }
steps: [{ call: one.increment, expect: { events: [two.Counted] } }]`);
  expect(failure).toMatchObject({ actual: 'one.Counted: { by: alice, count: 1 }' });
});

test('other natural spellings hold', () =>
  expectPass(
    scenario(`
  - call: token.PSP22::transfer
    args: { _data: [], to: 14E5nqKAp3oAJcmzgZhUD2RcptBeUBScxKHgJKU4HPNcKVf3, value: "0x10" }
    expect:
      returns: null
      reverts: false
      events: { token.Transfer: [alice, bob, { gte: 16 }] }
  - { query: token.balanceOf, args: { owner: bob }, expect: { returns: "16" } }
  - { transfer: dave, value: 1 UNIT, expect: { changes: { dave: 1 UNIT, wallet: { deposit: 0 } } } }
  - { call: counter.decrement, expect: { reverts: Underflow, fails: contracts.ContractReverted } }
  - { op: wallet, paymaster: null, expect: { changes: { deposit: { wallet: { lt: 0 } } } } }
  - { op: wallet, override: { signature: 0x00 }, expect: { rejected: [aa24, -32507] } }
  - { op: wallet, calls: [call: counter.decrement], expect: { rejected: -32521 } }
  - { op: wallet, calls: [{ transfer: eve, value: 9 UNIT }], expect: { reverts: TransferFailed } }
  - { op: wallet, calls: [{ to: eve, data: 0x01 }], expect: { reverts: NotAContract } }
  - op: wallet
    calls: [call: counter.increment]
    override: { call_gas_limit: 1000 }
    via: entryPoint
    expect: { traps: true }`),
  ));

test('an override takes the paymaster out', () =>
  expectPass(`${SET_UP}
paymasters: { sponsor: { kind: verifying, deposit: 5 UNIT } }
steps:
  - op: wallet
    paymaster: sponsor
    override: { paymaster: null }
    expect: { changes: { deposit: { sponsor: 0, wallet: { lt: 0 } } } }`));

test.each([
  ['utility.force_batch', '[[{ Labels: clear_label }, { Sudo: remove_key }]], from: bob'],
  ['utility.dispatch_as', '[{ system: { Signed: bob } }, { Labels: clear_label }], sudo: true'],
  ['utility.as_derivative', '[0, { Utility: { force_batch: [[{ Labels: clear_label }]] } }]'],
  ['sudo.sudo_as', '[bob, { Utility: { force_batch: [[{ Labels: clear_label }]] } }]'],
])('the first call that fails inside %s fails its step', async (tx, args) => {
  const step = `tx: ${tx}, args: ${args}`;
  const { failure } = await play(`steps: [{ ${step} }]`);
  expect(failure).toMatchObject({ expected: 'succeeded', actual: 'failed: Labels.NoLabel' });
  await expectPass(`steps: [{ ${step}, expect: { fails: Labels.NoLabel } }]`);
});

test('an interrupted batch may be expected to fail, and its earlier calls stand', () =>
  expectPass(
    scenario(`
  - tx: utility.batch
    args:
      calls:
        - Balances: { transfer_keep_alive: { dest: bob, value: 1 UNIT } }
        - Labels: clear_label
    expect: { fails: Labels.NoLabel, changes: { balance: { bob: 1 UNIT } } }`),
  ));
