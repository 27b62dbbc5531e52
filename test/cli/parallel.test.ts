import { cli, spawnCli, tempProject, timeless } from './helpers';
import { counting, fixture, sponsored, statuses, withoutTimes } from './samples';

const amounts = [1, 2, 3, 4];
const project = tempProject({
  'scenarios/a.yaml': amounts.map((amount) => counting(`Adds ${amount}`, { amount })).join('---\n'),
  'scenarios/b.yaml': sponsored('Sends', 1),
  'scenarios/c.yaml': counting('Fails', { expected: 9 }),
  'scenarios/d.yaml': `${counting('Is put off')}skip: Not yet\n`,
  'scenarios/e.yaml': sponsored('Sends more', 2),
});
const EVERYTHING = ['--coverage', '--min-coverage', '99'];
const reportIn = (folder: string) => withoutTimes(project.read(`${folder}/report.json`));
let whole: Awaited<ReturnType<typeof cli>>;

beforeAll(async () => {
  whole = await cli(['run', ...EVERYTHING, '--report-dir', 'whole'], project);
});

describe('--jobs', () => {
  // The signer holds each scenario until another thread has one too, so both surely play.
  const rendezvous = `const { readdirSync, writeFileSync } = require('node:fs');
    writeFileSync('met/' + require('node:worker_threads').threadId, '');
    while (readdirSync('met').length < 3) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    exports.sign = () => '0x00';`;
  const meeting = (name: string): string => `name: ${name}
accounts:
  wallet: { bundle: ../account.contract, owner: bob, signer: ../signer.js }
steps:
  - check: { pool: 0 }
`;

  const pairWith = (signer: string) =>
    tempProject({
      'met/.keep': '',
      'signer.js': signer,
      'account.contract': fixture('simple_account'),
      'scenarios/a.yaml': `${meeting('One')}---\n${meeting('Two')}`,
    });

  test('gives the report and the text of one job', async () => {
    const { code, stdout } = await cli(
      ['run', ...EVERYTHING, '--jobs', '2', '--report-dir', 'jobs'],
      project,
    );
    expect(reportIn('jobs')).toEqual(reportIn('whole'));
    expect(timeless(stdout).replace(/jobs\n$/, 'whole\n')).toBe(timeless(whole.stdout));
    expect(code).toBe(whole.code);
  });

  test('plays on two threads at once', async () => {
    const pair = pairWith(rendezvous);
    const { stdout } = await spawnCli(['run', '--jobs', '2', '--json'], pair).done;
    expect(statuses(stdout)).toEqual({ One: 'passed', Two: 'passed' });
  });

  test('ends with exit code 3, and does not hang, when a thread dies', async () => {
    const pair = pairWith(
      `${rendezvous}\nif (!require('node:worker_threads').isMainThread) process.exit(0);`,
    );
    const { code, stderr } = await spawnCli(['run', '--jobs', '2'], pair).done;
    expect(stderr).toContain('Job 2 stopped');
    expect(code).toBe(3);
  });
});

describe('--shard and merge', () => {
  const shard = (part: string, folder: string, ...more: string[]) =>
    cli(['run', '--shard', part, '--report-dir', folder, ...more], project);

  beforeAll(async () => {
    for (const index of [1, 2, 3]) await shard(`${index}/3`, `shards/${index}`, ...EVERYTHING);
  });

  test('a shard holds its part, and leaves the gate to the merge', () => {
    const { scenarios, coverage } = reportIn('shards/1');
    expect(scenarios.map(({ index }) => index)).toEqual([0, 3, 6]);
    expect(coverage?.gates).toEqual([]);
  });

  test('gives what one run gives, in any order', async () => {
    const args = ['shards/3/report.json', 'shards/1', 'shards/2', '--report-dir', 'merged'];
    const { code, stdout } = await cli(['merge', ...args], project);
    expect(code).toBe(1);
    expect(JSON.stringify(reportIn('merged'))).toBe(JSON.stringify(reportIn('whole')));
    expect(reportIn('merged').coverage?.gates).toMatchObject([{ minimum: 99, passed: false }]);
    expect(project.read('merged/lcov.info')).toContain('counter/src/lib.rs');
    expect(project.read('merged/lcov.info')).toBe(project.read('whole/lcov.info'));
    expect(timeless(stdout).replace(/merged\n$/, 'whole\n')).toBe(timeless(whole.stdout));
  });

  test('searches a folder, and passes over its own earlier result there', async () => {
    await cli(['merge', 'shards', '--report-dir', 'shards/all'], project);
    const { stdout } = await cli(['merge', 'shards', '--json'], project);
    expect(withoutTimes(stdout)).toEqual(reportIn('whole'));
  });

  test('a shard with nothing to do passes, and is still needed', async () => {
    for (const index of [1, 2]) {
      expect((await shard(`${index}/2`, `small/${index}`, 'scenarios/d.yaml')).code).toBe(0);
    }
    expect((await cli(['merge', 'small'], project)).code).toBe(0);
    expect((await cli(['merge', 'small/1'], project)).stderr).toContain('Missing shard 2/2');
    expect((await cli(['merge', 'small', '--min-coverage', '1'], project)).stderr).toContain(
      'hold no coverage',
    );
  });

  test('refuses a shard of an edited suite', async () => {
    const edited = tempProject({ 'scenarios/a.yaml': `${counting('One')}skip: Later\n` });
    await cli(['run', '--shard', '1/2', '--report-dir', 'out/1'], edited);
    edited.write({ 'scenarios/a.yaml': `${counting('One', { amount: 3 })}skip: Later\n` });
    await cli(['run', '--shard', '2/2', '--report-dir', 'out/2'], edited);
    const { code, stderr } = await cli(['merge', 'out'], edited);
    expect(stderr).toContain('are shards of different runs');
    expect(code).toBe(2);
  });

  describe('refuses', () => {
    beforeAll(() => {
      const text = project.read('shards/3/report.json');
      const report = JSON.parse(text);
      const changed = (change: object): string => JSON.stringify({ ...report, ...change });
      project.write({
        'cut.json': text.slice(0, 500),
        'newer.json': changed({ version: 2 }),
        'short.json': changed({ scenarios: report.scenarios.slice(1) }),
        'shapeless.json': changed({ scenarios: [{}] }),
        'of-four.json': changed({ shard: { ...report.shard, count: 4 } }),
      });
    });

    test.each([
      [[], 'Missing shard 3/3'],
      [['shards/2', 'shards/3'], 'Shard 2/3 is there twice'],
      [['whole'], 'is not the report of a shard'],
      [['scenarios'], 'There is no report.json in scenarios'],
      [['none.json'], 'There is no file none.json'],
      [['cut.json'], 'its JSON is broken'],
      [['newer.json'], 'expected version 1, found 2'],
      [['short.json'], 'The shards hold 7 results for 8 scenarios'],
      [['shapeless.json'], 'at scenarios.0.name'],
      [['of-four.json'], 'is a shard of 4'],
    ])('%j beside the first two', async (more, message) => {
      const { code, stdout, stderr } = await cli(
        ['merge', 'shards/1', 'shards/2', ...more],
        project,
      );
      expect(stderr).toContain(message);
      expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    });
  });
});
