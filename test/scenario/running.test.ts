import { readFileSync } from 'node:fs';
import { packageFile } from '../../harness/base/package-files';
import { startDevnet } from '../../harness/devnet/start';
import { DevnetProvider } from '../../harness/devnet/provider';
import { openChain } from '../../harness/launch/open-chain';
import { playScenario, runScenarios } from '../../harness/scenario';
import { play as playAt } from '../../harness/scenario/play/play';
import { exitCodeOf, type ScenarioResult } from '../../harness/scenario/result';
import { SET_UP, useRunner } from './runner';

const { runner, load, play, expectPass } = useRunner();

const COUNTS = `${SET_UP}steps:
  - { op: wallet, calls: [call: counter.increment] }
  - { query: counter.get, expect: { returns: 1 } }
`;
const FAILS = 'steps: [check: { pool: 1 }]\n';
const statuses = (results: { status: string }[]) => results.map(({ status }) => status);
const figures = ({ steps }: ScenarioResult) => steps.map((step) => ({ ...step, file: '' }));

test("a step's result has its line, weight, deposit, fee and named events", async () => {
  const { steps } = await expectPass(`${SET_UP}steps:
  - repeat: 2
    steps:
      - { call: token.transfer, args: [wallet, 5, 0x] }
  - { query: token.balance_of, args: [wallet] }`);
  const positive = expect.stringMatching(/^[1-9]\d+$/);
  expect(steps).toMatchObject([
    {
      line: 10,
      iteration: [1],
      weight: { refTime: positive },
      storageDeposit: positive,
      fee: positive,
    },
    { line: 10, iteration: [2], storageDeposit: '0', message: 'psp22_token.PSP22::transfer' },
    { line: 11, kind: 'query', label: 'token.balance_of', returned: '10', fee: '0' },
  ]);
  expect(steps[0]!.events).toContainEqual({
    name: 'token.Transfer',
    fields: { from: 'alice', to: 'wallet', value: '5' },
  });
});

test('a scenario gives the same figures whatever ran before it', async () => {
  await expectPass(`
accounts: { other: { kind: simple, deposit: 5 UNIT } }
bundler: { block: [bob], maxOpsPerSender: 1 }
steps: [{ op: other, hold: true }, advance: 1d]`);
  const [warm, cold] = [await expectPass(COUNTS), await runScenarios(load(COUNTS))];
  expect(figures(warm)).toEqual(figures(cold.scenarios[0]!));
});

test('one scenario failing leaves the others to run, unless the run bails', async () => {
  const suite = load([FAILS, 'stpes: []\n', COUNTS].join('---\n'));
  const all = await runner.run(suite);
  expect([statuses(all.scenarios), exitCodeOf(all)]).toEqual([['failed', 'failed', 'passed'], 2]);
  const bailed = await runner.run(suite, { bail: true });
  expect([statuses(bailed.scenarios), exitCodeOf(bailed)]).toEqual([
    ['failed', 'skipped', 'skipped'],
    1,
  ]);
});

test('an interrupted run keeps what it has, and skips the rest', async () => {
  const stop = new AbortController();
  const run = await runner.run(load(`${COUNTS}---\n${COUNTS}`), {
    signal: stop.signal,
    onProgress: ({ type }) => type === 'step' && stop.abort(),
  });
  expect(run).toMatchObject({ interrupted: true, passed: 0, failed: 0, skipped: 2 });
  expect(statuses(run.scenarios[0]!.steps)).toEqual(['passed', 'skipped']);
});

test('a step that hangs fails at its deadline, and the next scenario is unharmed', async () => {
  const files = {
    'account.contract': readFileSync(packageFile('fixtures', 'simple_account.contract')),
    'hangs.js': 'exports.sign = () => new Promise(() => {});',
  };
  const { failure } = await play(
    'accounts: { w: { bundle: account.contract, signer: hangs.js } }\nsteps: [{ op: w, timeout: 50ms }]',
    files,
  );
  expect(failure).toMatchObject({
    kind: 'deadline',
    line: 2,
    message: expect.stringMatching(/step.*0.05 s/),
  });
  await expectPass(COUNTS);
});

test('a loop in one frame, with all the weight there is, ends at its deadline', async () => {
  const { failure } = await play(`accounts: { looper: { kind: double, deployed: true } }
steps: [{ query: looper.run, args: [[Loop]], limits: { refTime: 0xffffffffffffffff }, timeout: 300ms }]`);
  expect(failure).toMatchObject({
    kind: 'deadline',
    line: 2,
    message: 'The step took longer than 0.3 s',
  });
  await expectPass(COUNTS);
});

test('a long scenario fails at its deadline', async () => {
  const { failure } = await play(
    'timeout: 100ms\nsteps: [{ repeat: 99999, steps: [advance: 1s] }]',
  );
  expect(failure).toMatchObject({
    kind: 'deadline',
    message: expect.stringMatching(/scenario.*0.1 s/),
  });
});

test('a constructor that fails is a failure of its declaration', async () => {
  const { failure } = await play('contracts:\n  c: { fixture: counter, value: 1 UNIT }');
  expect(failure).toMatchObject({
    kind: 'expectation',
    line: 2,
    message:
      'Cannot deploy c: c.new panicked: paid an unpayable message. It was sent 1 UNIT, and is not payable.',
    hint: 'new is not payable. Send no value, or mark it #[ink(payable)].',
  });
});

test('text with a $ stays text where there are no variables', async () => {
  const label = (text: string, more = '') =>
    `steps: [{ tx: labels.set_label, args: [text: "${text}"], ${more}` +
    'expect: { events: [Labels.LabelSet: { label: 0x2461 }] } }]';
  await expectPass(label('$a'));
  await expectPass(label('$$a', 'save: unused, '));
});

test("a scenario played on a devnet leaves its names, and sees the devnet's", async () => {
  const devnet = await startDevnet();
  await devnet.addKey('zoe');
  const [entry] = load(`${COUNTS}  - check: { balance: { zoe: 0 } }`);
  expect((await playScenario(devnet, entry!)).status).toBe('passed');
  expect(await devnet.nonce('wallet')).toBe(1n);
  await devnet.close();
});

describe('on a chain without snapshots, a clock or cheats', () => {
  const lacking = {
    snapshots: { value: undefined },
    clock: { value: undefined },
    cheats: { value: undefined },
  };
  const provider = new DevnetProvider({ backend: 'binary' }, async () =>
    Object.defineProperties(await openChain(), lacking),
  );
  const on = (text: string, failOnSkip = false) => playAt(load(text)[0]!, provider, { failOnSkip });
  afterAll(() => provider.close());

  test('scenarios stay independent', async () => {
    const text = `keys: { zoe: { balance: 1 UNIT } }${COUNTS}
  - { call: entryPoint.deposit_to, args: [dave], value: 7 }
  - set: { reputation: { wallet: banned } }
  - check: { deposit: { dave: 7 }, balance: { zoe: 1 UNIT } }`;
    const results = [await on(text), await on(text)];
    expect(results.map(({ failure, status }) => failure ?? status)).toEqual(['passed', 'passed']);
  });

  test.each([
    'advance: 1h',
    'snapshot: s',
    'set: { balance: { bob: 1 UNIT } }',
    'set: { code: { counter: counter } }',
    '{ mock: counter.get, returns: 1 }',
    '{ call: counter.increment, from: wallet }',
  ])('"%s" skips its scenario before it starts', async (step) => {
    const before = (await (await provider.chain()).state()).block.number;
    const text = `${COUNTS}  - ${step}`;
    expect(await on(text)).toMatchObject({
      status: 'skipped',
      skipReason: expect.stringMatching(/line 10/),
    });
    expect(await on(text, true)).toMatchObject({ status: 'failed', failure: { line: 10 } });
    expect((await (await provider.chain()).state()).block.number).toBe(before);
  });
});

test('a runtime upgrade takes its code from a file', () =>
  expectPass(
    `
x-code: &code [$file: ./runtime.wasm]
contracts: { counter: { fixture: counter } }
steps:
  - { tx: system.set_code, args: *code, sudo: true, expect: { fails: System.SpecVersionNeedsToIncrease } }
  - { tx: system.set_code_without_checks, args: *code, sudo: true, expect: { events: [System.CodeUpdated] } }
  - { tx: labels.clear_label, expect: { fails: Labels.NoLabel } }
  - call: counter.increment`,
    { 'runtime.wasm': readFileSync(packageFile('fixtures', 'runtime.wasm')) },
  ));

test('a failed step has its trace, and the others on request', async () => {
  const [entry] = load(`${SET_UP}steps:
  - { repeat: 4, steps: [call: counter.increment] }
  - { op: wallet, signers: [eve] }`);
  const traced = async (trace?: boolean | 'sample') =>
    (await runner.runOne(entry!, { trace })).steps.map((step) => step.trace?.roots[0]?.contract);
  expect(await traced()).toEqual([undefined, undefined, undefined, undefined, 'entryPoint']);
  expect(await traced('sample')).toEqual([
    'counter',
    'counter',
    'counter',
    undefined,
    'entryPoint',
  ]);
});

test("a scenario's coverage is its own, whatever ran before it", async () => {
  const [entry] = load(`${COUNTS}  - { op: wallet, signers: [eve], expect: { rejected: AA24 } }`);
  const cold = await runScenarios([entry!], { coverage: true });
  const warm = await runner.runOne(entry!, { coverage: true });
  expect(warm.failure).toBeUndefined();
  expect(warm.coverage).toEqual(cold.scenarios[0]!.coverage);
  expect(warm.coverage!.protocol.codes).toMatchObject({ AA24: 1, AA21: 0 });
  expect(figures(warm)).toEqual(figures(await runner.runOne(entry!)));
});

test('a loop counter may name things, and a saved struct gives up its parts', () =>
  expectPass(`${SET_UP}steps:
  - repeat: 3
    index: i
    steps: [{ op: wallet, calls: [{ call: counter.add, args: [$i] }], hold: true, as: "op\${i}" }]
  - { bundle: now, expect: { ops: { op1: { events: [counter.Counted: { count: 1 }] } } } }
  - { query: entryPoint.get_deposit_info, args: [wallet], save: info }
  - { query: entryPoint.get_deposit_info, args: [wallet], expect: { returns: $info } }
  - check: { deposit: { wallet: $info.deposit }, stake: { wallet: $info.stake } }`));
