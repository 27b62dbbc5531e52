// What counts for coverage besides the calls that scenarios mine.

import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { startDevnet } from '../../harness/index';
import { testScenarios, useDevnet } from '../../harness/jest';
import { cli, tempProject, type Project } from './helpers';
import { BUNDLE, remove, sampleProject, SOURCE, storing } from './sample-project';

async function run(project: Project, ...args: string[]) {
  const { code, stdout } = await cli([...args, '--json'], project);
  const report = JSON.parse(stdout);
  const messagesOf = (name: string) =>
    Object.values<{ contract: string; messages: Record<string, number> }>(
      report.coverage.counts.abis,
    ).find(({ contract }) => contract === name)!.messages;
  return { code, report, messagesOf, warnings: report.warnings.map((warning) => warning.code) };
}

describe('a validation', () => {
  const validations = async (steps: string) => {
    const project = tempProject({
      'scenarios/a.yaml': `accounts: { wallet: { kind: simple, deployed: true, balance: 5 UNIT } }\nsteps: ${steps}`,
    });
    const { code, report, messagesOf } = await run(project, 'run', '--coverage');
    expect([code, report.coverage.counts.problems]).toEqual([0, {}]);
    return Object.entries(messagesOf('simple_account')).find(([name]) =>
      name.endsWith('validate_user_op'),
    )![1];
  };

  test('that passes counts once, though the bundler also estimates and simulates it', async () => {
    expect(await validations('[op: wallet]')).toBe(1);
  });

  test('that is refused counts', async () => {
    expect(await validations('[{ op: wallet, signers: [eve], expect: { rejected: AA24 } }]')).toBe(
      1,
    );
  });

  test('that fails only when its bundle is built counts', async () => {
    const steps = `
      - { op: wallet, hold: true, as: poor }
      - set: { balance: { wallet: 1000000000 } }
      - { bundle: now, expect: { ops: { poor: { rejected: AA21 } } } }`;
    expect(await validations(steps)).toBe(1);
  });
});

describe('tests with the API and jest', () => {
  const project = sampleProject({ 'scenarios/own.yaml': storing(), 'jest/a.yaml': storing() });
  const bundle = join(project.cwd, BUNDLE);
  const coverageDir = join(project.cwd, 'counts');
  const before = process.cwd();
  beforeAll(() => process.chdir(join(project.cwd, 'contracts')));
  afterAll(() => process.chdir(before));

  describe('useDevnet', () => {
    const devnet = useDevnet({ coverageDir, setUp: (net) => net.deploy('sample', { bundle }) });
    test.each([20, 30])('stores %i', (value) =>
      expect(devnet.call('sample.store', { args: [value] })).toSucceed(),
    );
  });

  describe('testScenarios', () => testScenarios(join(project.cwd, 'jest'), { coverageDir }));

  test('startDevnet reads the folder from the environment', async () => {
    jest.replaceProperty(process, 'env', { ...process.env, AA_DEVNET_COVERAGE_DIR: coverageDir });
    const devnet = await startDevnet().finally(() => jest.restoreAllMocks());
    await devnet.deploy('sample', { bundle });
    await devnet.query('sample.count_odd', { args: [3] });
    await devnet.addAccount('wallet', { kind: 'simple' });
    await devnet.op('wallet');
    await devnet.close();
    expect(readdirSync(coverageDir)).toHaveLength(3);
  });

  const ADDING = ['--add-coverage', 'counts'];

  test('join the scenarios in one gate', async () => {
    const alone = await run(project, 'run', '--coverage');
    const joined = await run(project, 'run', ...ADDING);
    expect(joined.messagesOf('sample')).toMatchObject({ store: 4, count_odd: 1 });
    expect(joined.report.coverage.counts.protocol.codes.AA21).toBe(1);
    expect(joined.warnings).toEqual([]);
    const { covered, total } = joined.report.coverage.totals.lines;
    expect(total).toBe(alone.report.coverage.totals.lines.total);
    const gate = ['--min-coverage', String(Math.floor((100 * covered) / total))];
    expect((await run(project, 'run', ...gate)).code).toBe(1);
    expect((await run(project, 'run', ...gate, ...ADDING)).code).toBe(0);

    for (const index of [1, 2]) {
      await run(
        project,
        'run',
        '--coverage',
        '--shard',
        `${index}/2`,
        '--report-dir',
        `s/${index}`,
      );
    }
    const merged = await run(project, 'merge', 's', ...ADDING);
    expect(merged.report.coverage.counts).toEqual(joined.report.coverage.counts);
    expect((await cli(['run', '--shard', '1/2', ...ADDING], project)).code).toBe(2);
  });

  test('have a gate without any scenario, and an empty folder passes none', async () => {
    remove(project, 'scenarios');
    const { code, messagesOf } = await run(project, 'run', ...ADDING, '--min-coverage', '5');
    expect([code, messagesOf('sample').store]).toEqual([0, 3]);
    expect((await run(project, 'run', ...ADDING, '--min-coverage', '100')).code).toBe(1);
    expect((await run(project, 'run', '--add-coverage', 'none')).code).toBe(2);
    project.write({ 'scenarios/own.yaml': storing() });
    expect((await run(project, 'run', '--add-coverage', 'none')).warnings).toEqual([
      'coverage-not-added',
    ]);
  });

  test('are left out if they ran other source, and refused if they are damaged', async () => {
    cpSync(coverageDir, join(project.cwd, 'old'), { recursive: true });
    const files = readdirSync(coverageDir).map((name) => `old/${name}`);
    for (const file of files) {
      project.write({ [file]: project.read(file).replace('value < 10', 'value < 11') });
    }
    const { report, messagesOf } = await run(project, 'run', '--add-coverage', 'old');
    expect(report.warnings[0].message).toContain(
      `3 files of counts of another version of ${SOURCE}`,
    );
    expect(messagesOf('sample').store).toBe(1);

    project.write({ [files[0]!]: '{ "version": 1 }' });
    const damaged = await run(project, 'run', '--add-coverage', 'old');
    expect([damaged.code, damaged.report.error.message]).toEqual([
      2,
      expect.stringContaining('This is not a file of coverage counts'),
    ]);
  });
});
