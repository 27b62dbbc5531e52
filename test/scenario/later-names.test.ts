// Steps that give names and variables while the scenario runs.

import { readFileSync } from 'node:fs';
import { packageFile } from '../../harness/base/package-files';
import { artifactsOf } from '../../harness/scenario/load/suite-artifacts';
import { renderTrace } from '../../harness/trace/render-trace';
import { markedLine } from './files';
import { SET_UP, useRunner } from './runner';

const { load, play, expectPass, runner } = useRunner();
const fixture = (name: string) => readFileSync(packageFile('fixtures', `${name}.contract`));

test('the bundles of steps are relative to their file, and count as its dependencies', async () => {
  const files = { 'out/c.contract': fixture('counter'), 'out/t.contract': fixture('psp22_token') };
  const text = `steps:
  - { bundle: ./out/c.contract, deploy: c, save: made }
  - { attach: same, bundle: out/c.contract, address: $made.address }
  - { call: same.increment, expect: { events: [c.Counted] } }
  - set: { code: { c: ./out/t.contract }, storage: { c: { 0x00000000: 0x${'00'.repeat(16)} } } }
  - { query: c.total_supply, expect: { returns: 0 } }`;
  const { steps } = await expectPass(text, files);
  expect(steps[0]).toMatchObject({ kind: 'deploy', label: 'c', message: 'counter.new' });
  expect(BigInt(steps[0]!.weight.refTime)).toBeGreaterThan(0n);
  expect(artifactsOf(load(text, files)).map((file) => file.slice(-14))).toEqual(Object.keys(files));
});

test('a loop deploys under counted names, and a restore frees them', () =>
  expectPass(`steps:
  - snapshot: empty
  - { repeat: 2, index: i, steps: [{ deploy: 'c\${i}', fixture: counter }] }
  - { call: c1.increment, expect: { noEvents: [c0.Counted] } }
  - restore: empty
  - { deploy: c0, fixture: psp22_token, args: [5], saveEvents: { minted: c0.Transfer } }
  - { query: c0.total_supply, expect: { returns: $minted.value } }`));

test('saveEvents takes the first event that matches, of an operation or a bundle', () =>
  expectPass(`${SET_UP}
steps:
  - op: wallet
    calls: [call: counter.increment, call: counter.increment]
    saveEvents: { first: counter.Counted, second: { counter.Counted: { count: { gt: 1 } } } }
  - { op: wallet, hold: true, calls: [{ call: counter.add, args: [$second.count] }] }
  - { bundle: now, saveEvents: { last: counter.Counted } }
  - { call: counter.add, args: [$first.count], expect: { returns: null } }
  - check: { storage: { counter: { count: { gt: $last.count, lte: 5 } } } }`));

test.each([
  ['call: counter.increment\n    saveEvents:\n      e: token.Transfer # here', /does not appear/],
  ['attach: c # here\n    fixture: counter\n    address: dave', /no contract at dave/],
  ['deploy: c # here\n    fixture: counter\n    value: 1', /c.new trapped/],
  [
    'check:\n      storage:\n        token:\n          balances: { dave: 0 } # here',
    /token.balances\[dave\] is not/,
  ],
])('%j fails at its line', async (step, message) => {
  const text = `${SET_UP}steps:\n  - ${step}`;
  expect((await play(text)).failure).toMatchObject({
    kind: 'expectation',
    line: markedLine(text),
    message: expect.stringMatching(message),
  });
});

test('$now is the time at which its step starts, in declarations and late expectations too', () =>
  expectPass(`contracts:
  counter: { fixture: counter }
  token: { fixture: psp22_token, args: [{ $now: 1h }] }
accounts: { wallet: { kind: simple, deposit: 5 UNIT } }
steps:
  - { query: token.total_supply, expect: { returns: { gt: { $now: 59m }, lt: { $now: 1h } } } }
  - advance: 2h
  - op: wallet
    calls: [{ call: counter.add, args: [{ $now: 0 }] }]
    save: paid
    expect:
      events: [counter.Counted: { count: { $now: 0 } }]
      changes: { funds: { wallet: -$paid.cost } }`));

test("a factory's child is decoded in events and traces with no declaration", async () => {
  const text = `contracts:
  factory: { fixture: account_factory, args: [entryPoint, alice, { $code: psp22_token }] }
steps:
  - call: factory.create_account
    args: [0x${'11'.repeat(32)}9bae9d5e07${'00'.repeat(15)}]
    expect: { events: [psp22_token.Transfer: { to: factory, value: 7 }] }`;
  const { failure, steps } = await runner.runOne(load(text)[0]!, { trace: true });
  expect(failure).toBeUndefined();
  expect(steps[0]!.events).toContainEqual({
    name: expect.stringMatching(/\.Transfer$/),
    fields: { from: null, to: 'factory', value: '7' },
  });
  expect(renderTrace(steps[0]!.trace!).join('\n')).toMatch(
    /emit Transfer\(from: null, to: factory/,
  );
});

test('the other messages of a mocked contract still count for coverage', async () => {
  const covered = async (steps: string) => {
    const text = `contracts: { c: { fixture: counter } }\nsteps: [${steps}]`;
    const { failure, coverage } = await runner.runOne(load(text)[0]!, { coverage: true });
    expect(failure).toBeUndefined();
    return coverage;
  };
  const mocked = '{ mock: c.get, returns: 7 }, { query: c.get, expect: { returns: 7 } }';
  expect(await covered(`${mocked}, call: c.increment`)).toEqual(await covered('call: c.increment'));
});
