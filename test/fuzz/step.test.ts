import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { loadSuite, openRunner } from '../../harness/scenario';
import { cli, tempProject } from '../cli/helpers';
import { plantedBundle } from './bugs';

const SOUND = 'invariants: [{ query: bank.is_sound, expect: { returns: true } }]';
const runner = openRunner();
afterAll(() => runner.close());

function project(bug: string, steps: string) {
  const made = tempProject({
    'scenarios/bank.yaml': `name: Bank\ncontracts:\n  bank: { bundle: ../bank.contract, args: [${bug}] }\nsteps:\n${steps}\n`,
  });
  copyFileSync(plantedBundle('bank'), join(made.cwd, 'bank.contract'));
  const playFile = (file: string, { fuzz = {}, ...options } = {}) =>
    runner.runOne(loadSuite([file])[0]!, {
      fuzz: { counterexampleDir: join(made.cwd, 'found'), ...fuzz },
      ...options,
    });
  return {
    ...made,
    playFile,
    play: (options?) => playFile(join(made.cwd, 'scenarios/bank.yaml'), options),
  };
}

test('a finding exits 1 with a scenario that fails, and that passes once the bug is fixed', async () => {
  const { cwd, read, write } = project(
    'DoubleRefund',
    `  - { call: bank.deposit, value: 5 }\n  - { fuzz: bank, ${SOUND} }`,
  );
  const { code, stdout, stderr } = await cli(['run', '--json', '--seed', '3'], { cwd });
  const [{ failure, steps }] = JSON.parse(stdout).scenarios;
  expect(code).toBe(1);
  expect(steps[1].fuzz).toMatchObject({
    seed: 3,
    runs: expect.any(Number),
    actions: expect.any(Number),
    durationMs: expect.any(Number),
  });
  expect(failure).toMatchObject({ line: 6, counterexample: { actions: 4 } });
  expect(stderr).toMatch(/bank\.refund +\d+ +\d+ +Unknown \d+/);
  expect(stderr).toMatch(/bank\.(refund|settle)\(id: \d+\)/);
  const { file } = failure.counterexample;
  expect(read(file)).toMatch(
    /bundle: \.\.\/bank\.contract[^]*value: 5[^]*save: id[^]*advance: 7d[^]*args: \[\$id\]/,
  );
  expect((await cli(['run', file], { cwd })).code).toBe(1);
  write({ [file]: read(file).replace('DoubleRefund', 'null') });
  expect((await cli(['run', file], { cwd })).code).toBe(0);
}, 300_000);

test('a panic is a finding only on request', async () => {
  const steps = (more) =>
    `  - { fuzz: [bank.deposit, bank.open_escrow, bank.share_of], runs: 30, ${more} }`;
  expect((await project('Division', steps(SOUND)).play()).status).toBe('passed');
  const { failure } = await project('Division', steps('failOn: [trap]')).play();
  expect(failure?.message).toBe('bank.share_of panicked, in a sequence of 3 actions');
});

test('a property is shrunk to its least failing value', async () => {
  const action = '{ call: bank.withdraw, args: [{ $between: [1, 5000] }], expect: {} }';
  const steps = `  - { call: bank.deposit, value: 700, save: paid }\n  - { fuzz: [], depth: 1, actions: [${action}] }`;
  const { failure } = await project('null', steps).play();
  expect(failure).toMatchObject({ actual: 'reverted: TooLittle', counterexample: { actions: 1 } });
  expect(failure?.counterexample?.steps).toContain('args: [701]');
});

test('an invariant that is false from the start takes no action', async () => {
  const { failure } = await project(
    'null',
    '  - { fuzz: bank, invariants: [{ check: { balance: { bank: 1 } } }] }',
  ).play();
  expect(failure).toMatchObject({
    message: expect.stringContaining('before the first action'),
    counterexample: { actions: 0 },
  });
});

test('a search inside a loop is written with the passes before it', async () => {
  const invariant = '{ query: bank.balance_of, args: [alice], expect: { returns: { lt: 3 } } }';
  const inner = `[{ call: bank.deposit, value: $i }, { fuzz: bank.is_sound, runs: 1, invariants: [${invariant}] }]`;
  const { play, read, cwd } = project('null', `  - { repeat: 5, index: i, steps: ${inner} }`);
  expect((await play()).status).toBe('failed');
  expect(read(`found/${readdirSync(join(cwd, 'found'))[0]}`).match(/value: \d/g)).toEqual([
    'value: 0',
    'value: 1',
    'value: 2',
  ]);
});

test('the state afterwards is the state before, and what ran counts for coverage', async () => {
  const steps = `  - { fuzz: bank.deposit, runs: 2, ${SOUND} }\n  - check: { balance: { bank: 0 } }`;
  const {
    status,
    coverage,
    steps: results,
  } = await project('null', steps).play({ coverage: true, fuzz: { runs: 3 } });
  expect({ status, runs: results[0]?.fuzz?.runs }).toEqual({ status: 'passed', runs: 3 });
  const bank = Object.values(coverage!.abis).find(({ contract }) => contract === 'bank');
  expect(bank?.messages.deposit).toBeGreaterThan(0);
  expect(bank?.messages.claim).toBeFalsy();
});

test('a time takes the place of the runs and of the deadlines', async () => {
  const result = await project(
    'null',
    `  - { fuzz: bank.deposit, runs: 1, depth: 1, ${SOUND} }`,
  ).play({ fuzz: { timeMs: 2000 } });
  expect(result.steps[0]?.fuzz?.runs).toBeGreaterThan(1);
  expect(result.steps[0]?.fuzz?.durationMs).toBeGreaterThanOrEqual(2000);
});

test('an interrupted search keeps its report and its corpus', async () => {
  const { play, cwd } = project('null', `  - { fuzz: bank, ${SOUND} }`);
  const controller = new AbortController();
  const onProgress = ({ fuzz }) => void (fuzz?.runs > 1 && controller.abort());
  const fuzz = { timeMs: 600_000, corpus: join(cwd, 'corpus') };
  const { status, steps } = await play({ fuzz, signal: controller.signal, onProgress });
  expect(status).toBe('skipped');
  expect(steps[0]?.fuzz?.actions).toBeGreaterThan(0);
  expect(readdirSync(join(cwd, 'corpus', 'bank'))).not.toEqual([]);
});

test.each([
  [`fuzz: bank.settle, ${SOUND}`, 'never-succeeded', 'mostly Unknown'],
  ['fuzz: bank.deposit', 'ran-nothing', 'can never fail'],
  ['fuzz: bank.deposit, invariants: [{ query: bank.is_sound }]', 'always-holds', 'returns false'],
])('{ %s } warns', async (keys, code, words) => {
  const { warnings } = await project('null', `  - { ${keys}, runs: 1 }`).play();
  expect(warnings).toMatchObject([{ code, message: expect.stringContaining(words), line: 5 }]);
});

test.each([
  ['fuzz: bonk', 'Unknown contract "bonk"'],
  ['fuzz: bank.depost', 'has no message "depost"'],
  ['fuzz: bank.deposit, except: [bank.claim]', 'not among what is fuzzed'],
  ['fuzz: bank, except: [bank]', 'nothing to fuzz'],
  ['fuzz: bank, from: [bank]', '"bank" is not a key'],
  ['fuzz: bank, runs: 0', 'above 0'],
  ['fuzz: bank, failOn: [revert]', 'Expected trap'],
  ['fuzz: bank, invariants: [{ call: bank.deposit }]', 'Expected a query or a check'],
  ['fuzz: bank, invariants: [{ query: bank.sound }]', 'has no message "sound"'],
  ['fuzz: bank, actions: [{ snapshot: a }]', 'cannot be used under "actions"'],
  [
    'fuzz: bank, actions: [{ call: bank.withdraw, args: [{ $between: [9, 1] }] }]',
    'the least and the most',
  ],
  ['fuzz: bank, actions: [{ call: bank.withdraw, args: [{ $between: [-1, 1] }] }]', 'out of range'],
  [
    'fuzz: bank, actions: [{ call: bank.withdraw, args: [{ $oneOf: [1, x] }] }]',
    'Expected an integer',
  ],
  ['fuzz: bank, actions: [{ call: bank.claim, limits: $any }]', 'no type here'],
  ['call: bank.claim, expect: { mayFail: true, reverts: true }', 'cannot be used together'],
  ['call: bank.withdraw, args: [{ $sum: 5 }]', 'a list after $sum'],
])('{ %s } is bad input', async (keys, words) => {
  const { failure } = await project('null', `  - { ${keys} }`).play();
  expect(failure).toMatchObject({
    kind: 'input',
    line: 5,
    message: expect.stringContaining(words),
  });
});
