import { markedLine } from './files';
import { SET_UP, useRunner } from './runner';

const { play, expectPass } = useRunner();
const scenario = (steps: string) => `${SET_UP}steps:${steps}\n  - check: { pool: 0 }\n`;

const FAILING = `
  - { op: wallet, calls: [call: counter.decrement], hold: true, as: a } # here`;

test.each([
  ['another operation', scenario(`${FAILING}\n  - op: wallet`)],
  [
    'another operation, before a restore',
    scenario(`\n  - snapshot: start${FAILING}\n  - op: wallet\n  - restore: start`),
  ],
  ['the bundler itself', `bundler: { mode: auto, bundleThreshold: 1 }${scenario(FAILING)}`],
])('a held operation may not revert unseen when bundled by %s', async (_what, text) => {
  const { failure, steps } = await play(text);
  const line = markedLine(text);
  expect(failure).toMatchObject({
    kind: 'expectation',
    line,
    message: 'The operation "a" reverted once it was bundled',
    actual: 'reverted: Underflow',
  });
  expect(steps.filter(({ status }) => status === 'failed')).toMatchObject([
    { line, trace: { roots: [expect.anything()] } },
  ]);
});

const HELD = `
  - { op: wallet, hold: true, as: a } # here`;

test.each([
  ['as it expires', `${HELD}\n  - advance: 2d`, 'Expired'],
  [
    'before a restore',
    `\n  - snapshot: start${HELD}\n  - advance: 2d\n  - restore: start`,
    'Expired',
  ],
  ['for a ban', `${HELD}\n  - set: { reputation: { simpleFactory: banned } }`, 'GREP-010'],
  [
    'for a nonce that another has used',
    `${HELD}\n  - { op: wallet, calls: [call: counter.increment], via: entryPoint }`,
    'AA25',
  ],
])('a held operation may not be dropped unseen %s', async (_how, written, reason) => {
  const text = scenario(written);
  const { failure, steps } = await play(text);
  const line = markedLine(text);
  expect(failure).toMatchObject({
    kind: 'expectation',
    line,
    message: 'The operation "a" was dropped from the pool',
    reason: expect.stringContaining(reason),
  });
  expect(steps.filter(({ status }) => status === 'failed')).toMatchObject([{ line }]);
});

test('a later bundle step may expect that drop', () =>
  expectPass(
    scenario(`${HELD}
  - advance: 2d
  - { bundle: now, expect: { ops: { a: { rejected: -32503 } } } }`),
  ));

test('"bundle: none" judges what has ended, and leaves the rest pooled', async () => {
  const steps = (ops) => `${HELD}
  - advance: 2d
  - { op: wallet, calls: [call: counter.increment], hold: true, as: b }
  - { bundle: none, expect: { ops: ${ops} } }
  - check: { pool: 1 }
  - bundle: now`;
  await expectPass(scenario(steps('{ a: { rejected: -32503 } }')));
  const { failure } = await play(scenario(steps('{ b: { pooled: true } }')));
  expect(failure).toMatchObject({ message: 'The operation "a" was rejected' });
});

test('a held operation that is replaced needs no bundle step', () =>
  expectPass(
    scenario(`${HELD}
  - { op: wallet, override: { nonce: 0, maxFeePerGas: 5000, maxPriorityFeePerGas: 2000 } }`),
  ));

test('a later bundle step may expect that revert', () =>
  expectPass(
    scenario(`${FAILING}
  - op: wallet
  - { bundle: now, expect: { ops: { a: { reverts: Underflow } } } }`),
  ));

test('a held operation that succeeds needs no bundle step', () =>
  expectPass(
    scenario(`
  - { op: wallet, calls: [call: counter.increment], hold: true }
  - op: wallet
  - { query: counter.get, expect: { returns: 1 } }`),
  ));

test('a held operation that is replaced is not held against the bundle', () =>
  expectPass(
    scenario(`
  - { op: wallet, calls: [{ call: counter.add, args: [1] }], hold: true }
  - op: wallet
    calls: [{ call: counter.add, args: [2] }]
    override: { nonce: 0, maxFeePerGas: 5000, maxPriorityFeePerGas: 2000 }
    hold: true
  - bundle: now
  - { query: counter.get, expect: { returns: 2 } }`),
  ));

test('the changes of an operation that an earlier step bundled are those of its own block', async () => {
  const steps = (change) =>
    scenario(`
  - { transfer: wallet, value: 5 UNIT }
  - { op: wallet, hold: true, as: pay, calls: [{ transfer: dave, value: 1 UNIT }] }
  - op: wallet
  - { transfer: dave, value: 3 UNIT }
  - { bundle: now, expect: { ops: { pay: { changes: { balance: { dave: ${change} } } } } } }`);
  await expectPass(steps('1 UNIT'));
  expect((await play(steps(0))).failure).toMatchObject({ actual: '1000000000000 (1 UNIT)' });
});

test("a saved label is its operation's, whatever else has that name", async () => {
  const steps = (label) =>
    scenario(`
  - { op: wallet, hold: true, as: wallet }
  - { op: wallet, hold: true${label} }
  - bundle: now
    save: sent
    expect: { events: [entryPoint.UserOperationEvent: { user_op_hash: $sent.ops.wallet.hash, nonce: { sequence: 0 } }] }`);
  await expectPass(steps(''));
  const { failure } = await play(steps(', as: wallet'));
  expect(failure).toMatchObject({ kind: 'input', message: '$sent.ops has no part "wallet"' });
});

test('effects may be expected of a held operation only if holding it sets off its bundle', async () => {
  const text = (threshold) =>
    `bundler: { mode: auto, bundleThreshold: ${threshold}, bundleInterval: 1h }${SET_UP}steps:
  - { op: wallet, hold: true, expect: { noEvents: [counter.Counted] } }`;
  await expectPass(text(1));
  const { failure } = await play(text(2));
  expect(failure).toMatchObject({ kind: 'input', message: expect.stringMatching(/has not run/) });
});
