import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { FIRST_RELEASE } from '../../harness/report/weights/shipped';
import { readSnapshot } from '../../harness/report/weights/snapshot-file';
import { codeBlocks } from '../markdown';
import { cli, tempProject, type Project } from './helpers';
import { counting, sponsored } from './samples';

const FILE = 'aa-devnet.weights.json';
const scenarios = {
  'scenarios/a.yaml': `${counting('Zebra')}  - call: counter.add\n    args: [1]\n  - check: { pool: 0 }\n---\n${counting('Ant')}`,
  'scenarios/b.yaml': counting('Other'),
};
let snapshot: string;

const withoutHashes = (text: string): string => text.replace(/("shipped": ).*/, '$1{ "…": "…" }');
const fresh = (): Project => tempProject({ ...scenarios, [FILE]: snapshot });
const weights = (project: Project, ...args: string[]) => cli(['weights', ...args], project);

beforeAll(async () => {
  const project = tempProject(scenarios);
  expect((await weights(project, 'write')).stdout).toContain(`Wrote 7 steps to ${FILE}\n`);
  snapshot = project.read(FILE);
});

test('write gives a sorted file with a line for each step that ran on chain', () => {
  expect(withoutHashes(snapshot).replace(/"[1-9]\d*"/g, '"n"')).toMatchInlineSnapshot(`
   "{
     "version": 1,
     "weights": {
       "scenarios/a.yaml": {
         "Ant": {
           "call counter.add": { "refTime": "n", "proofSize": "n", "storageDeposit": "0" },
           "query counter.get": { "refTime": "n", "proofSize": "n", "storageDeposit": "0" }
         },
         "Zebra": {
           "call counter.add": { "refTime": "n", "proofSize": "n", "storageDeposit": "0" },
           "query counter.get": { "refTime": "n", "proofSize": "n", "storageDeposit": "0" },
           "call counter.add #2": { "refTime": "n", "proofSize": "n", "storageDeposit": "0" }
         }
       },
       "scenarios/b.yaml": {
         "Other": {
           "call counter.add": { "refTime": "n", "proofSize": "n", "storageDeposit": "0" },
           "query counter.get": { "refTime": "n", "proofSize": "n", "storageDeposit": "0" }
         }
       }
     },
     "shipped": { "…": "…" }
   }
   "
  `);
});

test('the example in docs/reference/reports.md runs, and writes the file that it shows', async () => {
  const blocks = codeBlocks('docs/reference/reports.md').filter(({ code }) =>
    code.includes('weights'),
  );
  const [commands, shown] = blocks.map(({ code }) => code);
  const project = tempProject({ 'scenarios/counter.yaml': counting('Adds two') });
  for (const line of commands!.trim().split('\n')) {
    const [, ...args] = line.replace(/ +#.*/, '').split(' ');
    expect({ line, code: (await cli(args, project)).code }).toEqual({ line, code: 0 });
  }
  expect(withoutHashes(project.read(FILE)).replace(/"[1-9]\d*"/g, '"…"')).toBe(shown);
});

test('check passes when only lines moved, from any folder', async () => {
  const project = fresh();
  project.write({ 'scenarios/b.yaml': `# A comment\n${counting('Other')}` });
  const args = ['weights', 'check', '.', '--file', `../${FILE}`];
  const { code, stdout } = await cli(args, { cwd: join(project.cwd, 'scenarios') });
  expect(stdout).toContain(`Weights match ../${FILE} (7 steps)`);
  expect(code).toBe(0);
});

test('check prints what moved, and fails beyond the tolerance', async () => {
  const project = fresh();
  const edited = JSON.parse(snapshot);
  const figures = edited.weights['scenarios/b.yaml'].Other['call counter.add'];
  figures.refTime = String((BigInt(figures.refTime) * 100n) / 103n);
  project.write({ [FILE]: JSON.stringify(edited) });

  const env = { GITHUB_ACTIONS: 'true' };
  const strict = await cli(['weights', 'check', 'scenarios/b.yaml', '--tolerance', '2.9'], {
    ...project,
    env,
  });
  expect(strict.stdout).toMatch(/call counter.add +6 +refTime +[\d,]+ +[\d,]+ +\+3.00%\n/);
  expect(strict.stdout).toContain(
    '::error file=scenarios/b.yaml,line=6,title=Other::call counter.add: refTime was',
  );
  expect(strict.code).toBe(1);

  project.write({ 'aa-devnet.config.yaml': 'weights: { tolerance: 3.1% }' });
  const lenient = await weights(project, 'check', 'scenarios/b.yaml');
  expect(lenient.stdout).toMatch(/\+3.00% +tolerated/);
  expect(lenient.code).toBe(0);
});

test('check fails on new and vanished steps, and write mends that', async () => {
  const project = fresh();
  project.write({ 'scenarios/a.yaml': counting('Bee') });
  rmSync(join(project.cwd, 'scenarios', 'b.yaml'));
  const { code, stdout } = await weights(project, 'check', '--tolerance', '100');
  expect(code).toBe(1);
  expect([stdout.match(/ new$/gm)?.length, stdout.match(/ gone$/gm)?.length]).toEqual([2, 7]);
  await weights(project, 'write');
  expect(project.read(FILE)).not.toMatch(/Zebra|Other/);
});

test('write keeps the scenarios that it did not play', async () => {
  const project = fresh();
  expect((await weights(project, 'write', '--grep', 'Ant')).stdout).toContain(
    'kept 5 of other scenarios',
  );
  project.write({ 'scenarios/b.yaml': `${counting('Other')}skip: Later\n` });
  await weights(project, 'write', 'scenarios/b.yaml');
  expect(project.read(FILE)).toBe(snapshot);
});

test('a red run writes nothing', async () => {
  const project = tempProject({ 'scenarios/a.yaml': counting('Fails', { expected: 1 }) });
  expect((await weights(project, 'write')).code).toBe(1);
  expect(existsSync(join(project.cwd, FILE))).toBe(false);
});

test('a missing or damaged snapshot is named and left alone', async () => {
  const project = tempProject(scenarios);
  expect(await weights(project, 'check')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('aa-devnet weights write'),
  });
  const conflicted = snapshot.replace('  "weights"', '<<<<<<< HEAD\n  "weights"');
  project.write({ [FILE]: conflicted });
  const { code, stderr } = await weights(project, 'write');
  expect(stderr).toContain(`${FILE}:3: This is not a weight snapshot: it has a merge conflict`);
  expect([code, project.read(FILE)]).toEqual([2, conflicted]);
});

test('table gives the spread of each message over all scenarios', async () => {
  const { stdout } = await weights(fresh(), 'table');
  const { refTime } = JSON.parse(snapshot).weights['scenarios/b.yaml'].Other['query counter.get'];
  const figure = Number(refTime).toLocaleString('en');
  expect(stdout).toMatch(/^Message +Runs +Figure +Min +Median +Max$/m);
  expect(stdout).toMatch(/^counter.add +4 +refTime/m);
  expect(stdout).toMatch(new RegExp(`^counter.get +3 +refTime( +${figure}){3}$`, 'm'));
});

test("table gives each contract's messages, also those inside an operation", async () => {
  const project = tempProject({ 'scenarios/a.yaml': sponsored('Sends', 1) });
  const { stdout } = await weights(project, 'table');
  const figures = (contract: string, message: string): number[] => {
    const section = stdout.split('\n\n').find((part) => part.startsWith(`${contract} (`))!;
    const [, cells] = new RegExp(`^ +\\S*${message} +(\\d.*)$`, 'm').exec(section)!;
    return cells.split(/ +/).map((cell) => Number(cell.replaceAll(',', '')));
  };
  expect(stdout).toMatch(
    /^psp22_token \([\d,]+ bytes\)\n +Message +Calls +Min +Mean +Median +Max$/m,
  );
  expect(figures('psp22_token', 'new \\(constructor\\)')[0]).toBe(1);
  expect(figures('verifying_paymaster', 'validate_paymaster_user_op')[0]).toBe(1);

  // One transfer is a step of its own, and the other is the operation's.
  const [calls, min, , , max] = figures('psp22_token', 'transfer');
  const { steps } = JSON.parse((await cli(['run', '--json', '--trace'], project)).stdout)
    .scenarios[0];
  expect(calls).toBe(2);
  expect([min, max]).toContain(Number(steps[0].trace.roots[0].refTime));
  expect(figures('simple_account', 'execute')[1]).toBeGreaterThan(min);
});

test('two scenarios of one name keep their own weights under a filter', async () => {
  const second = `${counting('Twin', { tag: 'second' })}  - { call: counter.add, args: [1] }\n`;
  const project = tempProject({ 'scenarios/a.yaml': `${counting('Twin')}---\n${second}` });
  await weights(project, 'write');
  const whole = project.read(FILE);
  expect(await weights(project, 'check', '--tag', 'second')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('(3 steps)'),
  });
  await weights(project, 'write', '--tag', 'second');
  expect(project.read(FILE)).toBe(whole);
});

test('a check of no steps warns, and a strict run with a warning writes nothing', async () => {
  const project = fresh();
  project.write({ 'scenarios/b.yaml': `${counting('Other')}skip: Later\n` });
  const { code, stdout } = await weights(project, 'check', 'scenarios/b.yaml');
  expect([code, stdout]).toEqual([0, expect.stringContaining('[no-weights]')]);
  expect(stdout).not.toContain('Weights match');
  expect((await weights(project, 'check', 'scenarios/b.yaml', '--strict')).code).toBe(1);
  const args = ['scenarios/b.yaml', '--strict', '--file', 'new.json'];
  expect((await weights(project, 'write', ...args)).code).toBe(1);
  expect(existsSync(join(project.cwd, 'new.json'))).toBe(false);
});

describe('after a release that changed a shipped contract', () => {
  const NOTE =
    /^scenarios\/(\w)\.yaml: .*\n(?: {2}.*\n)*? {2}.*changed since the snapshot: (.*)$/gm;
  const blamed = async (project: Project) =>
    [...(await weights(project, 'check')).stdout.matchAll(NOTE)].map((match) => match.slice(1));

  test('check names it for the scenarios that run it, also after a write of others', async () => {
    const project = tempProject({
      'scenarios/a.yaml': counting('Counts'),
      'scenarios/b.yaml': sponsored('Sends', 1),
    });
    await weights(project, 'write');
    const moved = JSON.parse(project.read(FILE).replace(/"refTime": "/g, '$&1'));
    project.write({ [FILE]: JSON.stringify(moved) });
    expect(await blamed(project)).toEqual([]);

    Object.assign(moved.shipped, { entry_point: '00', bls_account: '00' });
    project.write({ [FILE]: JSON.stringify(moved) });
    expect(await blamed(project)).toEqual([['b', 'entry_point']]);
    await weights(project, 'write', 'scenarios/a.yaml');
    expect(await blamed(project)).toEqual([['b', 'entry_point']]);
    await weights(project, 'write');
    expect(project.read(FILE)).not.toMatch(/shippedEarlier|"00"/);
  });

  test('a snapshot that names no shipped code is of the first release', async () => {
    const project = fresh();
    project.write({ [FILE]: JSON.stringify({ ...JSON.parse(snapshot), shipped: undefined }) });
    expect(readSnapshot(join(project.cwd, FILE))[0]?.shipped()).toEqual(FIRST_RELEASE);
    expect((await weights(project, 'check')).code).toBe(0);
  });
});
