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
