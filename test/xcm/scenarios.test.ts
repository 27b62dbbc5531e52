import { renderTrace } from '../../harness/trace/render-trace';
import { packageFile } from '../../harness/base/package-files';
import { runScenarios } from '../../harness/scenario';
import { useRunner } from '../scenario/runner';
import { CHAINS, contractCall, paid, RELAY, sending, sibling } from './messages';

const { play, load } = useRunner();
const ONE = 'chains: { a: { id: 1000 } }\n';
const TWO = 'chains: { a: { id: 1000 }, b: { id: 2000 } }\n';
const REMARK = 'steps: [{ tx: system.remark, args: [0x]';

test('a message that fails on arrival fails its step, with its error and its trace', async () => {
  const message = [...paid(), contractCall('token', 'token.transfer', ['dave', 1, '0x'])];
  const { failure, steps } = await play(
    JSON.stringify({
      chains: CHAINS,
      contracts: { token: { fixture: 'psp22_token', args: [9], chain: 'b' } },
      steps: [
        { set: { balance: { 'alice@a': '5 UNIT' } }, chain: 'b' },
        { tx: 'polkadotXcm.send', args: sending(sibling(2000), message) },
      ],
    }),
  );
  expect(failure).toMatchObject({
    kind: 'expectation',
    message: 'The message from a to b failed on arrival',
    actual: 'reverted: InsufficientBalance',
  });
  expect(steps[1]).toMatchObject({
    status: 'failed',
    xcm: [{ from: 'a', to: 'b', outcome: 'reverted: InsufficientBalance' }],
  });
  expect(renderTrace(steps[1]!.trace!).join('\n')).toMatch(
    /^XCM from a to b.*\n +token.transfer.*reverted.*\n[^]*read balances\[alice@a\]: nothing/,
  );
});

test('a snapshot step covers every chain, with the names that were given since', async () => {
  const { failure, status } = await play(`${TWO}
steps:
  - snapshot: start
  - repeat: 2
    steps:
      - { deploy: counter, fixture: counter, chain: b }
      - { call: counter.increment, chain: b }
      - { query: counter.get, chain: b, expect: { returns: 1 } }
      - restore: start
`);
  expect(failure ?? status).toBe('passed');
});

test.each([
  ['chains: {}', 1, 'Expected 1 to 10 chains, found 0'],
  ['chains:\n  a: {}', 2, 'Missing key "id"'],
  ['chains:\n  a: { id: 1 }\n  b: { id: 1 }', 3, 'The chains a and b both have the id 1'],
  ['chains:\n  relay: { id: 1 }', 2, '"relay" cannot name a parachain'],
  [`${ONE}state: saved.state`, 1, '"chains" and "state" cannot be used together'],
  [`${ONE}steps: [fuzz: [x]]`, 2, 'A "fuzz" step cannot be used with "chains"'],
  [`${REMARK},\n  chain: b }]`, 2, 'The chain "b" needs "chains"'],
  [`${REMARK},\n  expect: { xcm: [] } }]`, 2, '"xcm" needs "chains"'],
  ['steps: [downward: [ClearOrigin]]', 1, '"downward" needs "chains"'],
  [`${ONE}keys:\n  zoe: { chain: b }`, 3, 'Unknown chain "b"'],
  [`${ONE}steps:\n  - downward:\n      - ClearOrigen`, 4, 'has no variant "ClearOrigen"'],
  [`${ONE}${REMARK},\n  expect: { xcm: { to: a, fails: Xcm.Barier } } }]`, 3, 'Unknown error'],
  [`${ONE}${REMARK},\n  expect: { xcm: { to: relay, fails: true } } }]`, 3, 'an upward message'],
  [
    `${ONE}accounts: { w: { kind: simple, balance: 9 UNIT } }\nsteps:\n  - { op: w, hold: true, expect: { xcm: [] } }`,
    4,
    'xcm',
  ],
  [
    `steps:\n  - fuzz: [entryPoint]\n    invariants: [{ check: { pool: 0 }, chain: b }]`,
    3,
    '"chain" cannot be used under',
  ],
  [
    `${TWO}contracts:\n  c: { fixture: counter, chain: b }\nsteps:\n  - call: c.increment`,
    5,
    '"c" is on the chain b',
  ],
])('refuses %j', async (text, line, message) => {
  expect((await play(text)).failure).toMatchObject({
    kind: 'input',
    line,
    message: expect.stringContaining(message),
  });
});

test.each([
  [{ backend: 'docker' }, 'needs the embedded chain'],
  [{ runtime: packageFile('fixtures', 'runtime.wasm') }, 'has no pallet ParachainSystem'],
])('with %j, a scenario that has chains is skipped', async (devnet, reason) => {
  const { scenarios } = await runScenarios(load(`${ONE}${REMARK} }]`), { devnet });
  expect(scenarios).toMatchObject([
    { status: 'skipped', skipReason: expect.stringContaining(reason) },
  ]);
});

test('a message that a lone parachain sends gives a warning', async () => {
  const steps = [{ tx: 'polkadotXcm.send', args: sending(RELAY, ['ClearOrigin']) }];
  const devnet = { runtime: 'parachain' };
  const { scenarios } = await runScenarios(load(JSON.stringify({ steps })), { devnet });
  expect(scenarios).toMatchObject([{ status: 'passed', warnings: [{ code: 'xcm-not-carried' }] }]);
});
