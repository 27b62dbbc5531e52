// A run that tests less than it seems to says so, and a run that has good reasons does not.

import { toHex } from '../../harness/base/bytes';
import { devKey } from '../../harness/base/keys';
import { startDevnet } from '../../harness/devnet/start';
import { encodeCalls } from '../../harness/protocol/calls';
import { playScenario } from '../../harness/scenario';
import { markedLine } from './files';
import { SET_UP, useRunner } from './runner';

const { runner, load, play } = useRunner();
const steps = (text: string) => `${SET_UP}steps:${text}\n`;
const CHECK = '\nsteps: [check: { pool: 0 }]';
const DOOMED = '{ op: wallet, hold: true, as: a, calls: [call: counter.decrement] }';
const PAYS_DAVE = toHex(encodeCalls([{ to: devKey('dave').address, value: 5n }]));
const recorded = (value: number) =>
  steps(
    `\n  - set: { balance: { wallet: 1 UNIT } }\n  - op: wallet\n    override: { callData: ${PAYS_DAVE} }\n    calls: [{ to: dave, value: ${value} }] # here`,
  );

test.each([
  ['left-in-pool', /"a" is never bundled, .*Underflow/, steps(`\n  - ${DOOMED} # here`)],
  ['left-in-pool', /Underflow/, steps(`\n  - snapshot: s\n  - ${DOOMED} # here\n  - restore: s`)],
  [
    'left-in-pool',
    /Underflow/,
    steps(`
  - { op: wallet, hold: true, calls: [call: counter.increment] }
  - { op: wallet, hold: true, calls: [call: counter.decrement] }
  - { op: wallet, hold: true, calls: [call: counter.decrement] } # here`),
  ],
  ['ran-nothing', /no passes/, 'steps:\n  - { repeat: 0, steps: [check: { pool: 9 }] } # here'],
  [
    'ran-nothing',
    /no passes/,
    'cases: [n: 0]\nsteps:\n  - { repeat: $n, steps: [check: { pool: 9 }] } # here',
  ],
  ['ran-nothing', /nothing to bundle/, 'steps:\n  - bundle: now # here'],
  ['ran-nothing', /nothing to bundle/, steps('\n  - op: wallet\n  - bundle: once # here')],
  [
    'ran-nothing',
    /No held operation has ended/,
    steps('\n  - { op: wallet, hold: true }\n  - bundle: none # here'),
  ],
  [
    'ran-nothing',
    /"noEvents" is checked for this step/,
    steps(`
  - { op: wallet, hold: true, calls: [call: counter.increment] }
  - op: wallet
  - { bundle: now, expect: { noEvents: [counter.Counted] } } # here`),
  ],
  ['ran-nothing', /clock/, 'steps:\n  - advance: 0s # here\n  - check: { pool: 0 }'],
  ['ran-nothing', /clock/, 'steps:\n  - advance: { blocks: 0 } # here\n  - check: { pool: 0 }'],
  [
    'ran-nothing',
    /calls never run/,
    steps(
      '\n  - op: wallet\n    override: { call_data: 0x }\n    calls: [call: counter.decrement] # here',
    ),
  ],
  ['ran-nothing', /calls never run/, recorded(6)],
  ['ran-nothing', /has no steps/, 'contracts: { c: { fixture: counter } } # here'],
  ['ran-nothing', /no step that could fail/, 'steps: [advance: 1h, snapshot: s] # here'],
  ['ran-nothing', /inside "x-later"/, `x-later:\n  - check: { pool: 9 } # here${CHECK}`],
  ['ran-nothing', /_empty.yaml is empty/, `include: _empty.yaml # here${CHECK}`],
  [
    'unknown-pallet',
    /Did you mean "Contracts"/,
    `pallets:\n  - Sudo\n  - Contarcts # here${CHECK}`,
  ],
  ['misread-skip', /"no" is read as the reason/, `skip: no # here${CHECK}`],
  ['misread-skip', /"False"/, `skip: False # here${CHECK}`],
  ['misread-tags', /tags: \[fast, slow\]/, `tags: fast, slow # here${CHECK}`],
  ['misread-tags', /tags: \[fast, slow\]/, `tags: [fast slow] # here${CHECK}`],
  ['misread-tags', /tags: \[fast, slow\]/, `tags: # here\n  -fast\n  -slow${CHECK}`],
  [
    'always-holds',
    /passes for every value/,
    'steps:\n  - check: { balance: { bob: { gte: 0 } } } # here',
  ],
  [
    'always-holds',
    /passes for every value/,
    steps('\n  - query: counter.get\n    expect: { returns: { gt: -1 } } # here'),
  ],
  [
    'always-holds',
    /passes for every value/,
    steps('\n  - op: wallet\n    save: paid\n    expect: { cost: $paid.cost } # here'),
  ],
])('%s: %s (%#)', async (code, message, text) => {
  const result = await play(text, { '_empty.yaml': '# To do\n' });
  expect(result.failure).toBeUndefined();
  expect(result.warnings).toEqual([
    { code, message: expect.stringMatching(message), file: result.file, line: markedLine(text) },
  ]);
});

test.each([
  ['a pooled operation that would succeed', steps('\n  - { op: wallet, hold: true }')],
  [
    'an operation that one branch judges and another takes back',
    steps(`
  - ${DOOMED}
  - snapshot: s
  - { bundle: now, expect: { ops: { a: { reverts: Underflow } } } }
  - restore: s`),
  ],
  [
    'a bundle step that only judges',
    steps('\n  - { op: wallet, hold: true }\n  - op: wallet\n  - bundle: now'),
  ],
  [
    'no passes in one case',
    'cases: [n: 0, n: 1]\nsteps: [{ repeat: $n, steps: [check: { pool: 0 }] }]',
  ],
  ['call data beside the calls that it encodes, as in a recording', recorded(5)],
  ['a tag of two words', `tags:\n  - slow tests\n  - "real node"${CHECK}`],
  ['a reason to skip', `skip: not before the upgrade${CHECK}`],
  [
    'steps that an alias or a merge uses',
    'x-a: [&one { check: { pool: 0 } }, &two { check: { pool: 0 } }]\nsteps: [*one, { <<: *two }]',
  ],
  [
    'a bound that a counter gives, and one on a change',
    steps(`
  - { repeat: 1, index: i, steps: [check: { pool: { gte: $i } }] }
  - { op: wallet, expect: { changes: { balance: { bundler: { gte: 0 } } } } }`),
  ],
])('%s gives no warning', async (_what, text) => {
  const { failure, warnings } = await play(text);
  expect([failure, warnings]).toEqual([undefined, undefined]);
});

test('a loop warns once, however many passes it has', async () => {
  const { warnings } = await play('steps: [{ repeat: 3, steps: [bundle: now] }]');
  expect(warnings).toHaveLength(1);
});

test('in a strict run a warning fails its scenario, played or skipped', async () => {
  const suite = load(['steps: [bundle: now]', `skip: no${CHECK}`, CHECK].join('\n---\n'));
  const { scenarios } = await runner.run(suite, { strict: true });
  expect(scenarios).toMatchObject([
    { status: 'failed', failure: { line: 1, hint: expect.stringContaining('ran-nothing') } },
    { status: 'failed', failure: { line: 3, hint: expect.stringContaining('misread-skip') } },
    { status: 'passed' },
  ]);
});

test('the set-up of a running devnet needs no steps', async () => {
  const devnet = await startDevnet();
  const result = await playScenario(devnet, load(SET_UP)[0]!).finally(() => devnet.close());
  expect([result.status, result.warnings]).toEqual(['passed', undefined]);
});
