import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from '../../harness/report/report';
import { cli, spawnCli, tempProject, type Project } from './helpers';
import { counting, withoutTimes } from './samples';

const CONFIG = 'aa-devnet.config.yaml';
/** It warns of the pallet on line 7. */
const misspelt = (name: string): string => `name: ${name}
contracts:
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob, deposit: 5 UNIT }
pallets:
  - Balanses
steps:
  - call: counter.add
    args: [1]
`;
const codesOf = (json: string): string[] =>
  (JSON.parse(json) as Report).warnings.map(({ code }) => code);
const run = (project: Project, ...args: string[]) => cli(['run', ...args], project);

describe('a warning', () => {
  const project = tempProject({ 'scenarios/a.yaml': counting('Adds'), 'empty/.keep': '' });
  const args = ['scenarios', 'empty', '--report-dir', 'out'];
  const env = { GITHUB_ACTIONS: 'true' };

  test('is in every output, and fails nothing', async () => {
    const { code, stdout } = await cli(['run', ...args], { ...project, env });
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /^warning: empty: The folder .* \[empty-folder\]\n\n1 passed, 1 warning \(/m,
    );
    expect(stdout).toContain('\n::warning file=empty,title=empty-folder::The folder');
    expect(JSON.parse(project.read('out/report.json')).warnings).toEqual([
      { code: 'empty-folder', message: expect.stringContaining('no scenario'), file: 'empty' },
    ]);
    expect(project.read('out/junit.xml')).toMatch(/failures="0"[^]*<system-err>empty: The folder/);
    expect(project.read('out/index.html')).toMatch(
      /1 scenario passed, with 1 warning[^]*empty-folder/,
    );
  });

  test('fails a strict run, in every output', async () => {
    const { code, stdout } = await cli(['run', ...args, '--strict'], { ...project, env });
    expect(code).toBe(1);
    expect(stdout).toContain('✗ The run is strict, and has 1 warning');
    expect(stdout).toContain('\n::error file=empty,title=empty-folder::');
    expect(JSON.parse(project.read('out/report.json'))).toMatchObject({ strict: true, failed: 0 });
    expect(project.read('out/junit.xml')).toContain('<failure type="warning"');
    expect(project.read('out/index.html')).toContain('<h1 class="failed">The run is strict');
  });
});

test('init makes a project strict, and --no-strict wins over that', async () => {
  const project = tempProject({ 'empty/.keep': '' });
  await cli(['init'], project);
  expect((await run(project)).code).toBe(0);
  expect((await run(project, 'scenarios', 'empty')).code).toBe(1);
  expect((await run(project, 'scenarios', 'empty', '--no-strict')).code).toBe(0);
});

test('a run of only skipped scenarios warns, and a shard of them does not', async () => {
  const project = tempProject({
    'scenarios/a.yaml': `${counting('Is put off')}skip: Not yet\n`,
    'scenarios/b.yaml': counting('Adds'),
  });
  expect(codesOf((await run(project, '--json', '--grep', 'put')).stdout)).toEqual(['all-skipped']);
  expect(codesOf((await run(project, '--json', '--shard', '1/2')).stdout)).toEqual([]);
});

describe('shards', () => {
  const project = tempProject({ 'scenarios/a.yaml': `${counting('One')}---\n${counting('Two')}` });
  const shard = (folder: string, part: string, ...more: string[]) =>
    run(project, '--shard', part, '--report-dir', `${folder}/${part[0]}`, ...more);
  const merge = (...args: string[]) => cli(['merge', '--json', ...args], project);
  const minimumsOf = async (...args: string[]) => {
    const { code, stdout } = await merge(...args);
    return { code, ...withoutTimes(stdout).coverage?.minimums };
  };

  test('an empty one warns, and merge is strict if any shard was', async () => {
    expect((await shard('three', '1/3')).code).toBe(0);
    expect((await shard('three', '2/3', '--strict')).code).toBe(0);
    expect((await shard('three', '3/3')).stdout).toContain('Shard 3/3 has nothing to run');
    const { code, stdout } = await merge('three');
    expect([code, codesOf(stdout)]).toEqual([1, ['empty-shard']]);
    expect((await merge('three', '--no-strict')).code).toBe(0);
  });

  test('merge holds the highest minimum of any shard and the config, unless a flag replaces it', async () => {
    await shard('late', '1/2', '--coverage');
    await shard('late', '2/2', '--min-coverage', '99');
    expect(await minimumsOf('late')).toEqual({ code: 1, lines: 99 });
    project.write({
      'low.yaml': 'minCoverage: 1\nminBranchCoverage: 0\n',
      'high.yaml': 'minCoverage: 100',
    });
    expect(await minimumsOf('late', '--config', 'low.yaml')).toEqual({
      code: 1,
      lines: 99,
      branches: 0,
    });
    expect(await minimumsOf('late', '--config', 'high.yaml')).toEqual({ code: 1, lines: 100 });
    expect(await minimumsOf('late', '--min-coverage', '1')).toEqual({ code: 0, lines: 1 });
  });

  test('merge refuses shards without coverage when the config has a minimum', async () => {
    const bare = tempProject({ 'scenarios/a.yaml': counting('One'), [CONFIG]: 'minCoverage: 99' });
    await run(bare, '--shard', '1/1', '--no-coverage', '--report-dir', 'out');
    expect(await cli(['merge', 'out'], bare)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("no coverage to compare with the config file's minimum"),
    });
  });

  test('the only shard checks its gate', async () => {
    const { code, stdout } = await run(project, '--shard', '1/1', '--min-coverage', '100');
    expect([code, stdout]).toEqual([1, expect.stringContaining('below the minimum of 100%')]);
  });

  test('one whose minimum no merge can check warns', async () => {
    const { stdout } = await run(project, '--shard', '1/2', '--min-coverage', '100');
    expect(stdout).toContain('[unchecked-minimum]');
  });

  test('a merge that fails removes an earlier result, and never a shard', async () => {
    for (const part of ['1/2', '2/2']) await shard('two', part);
    const has = (file: string) => existsSync(join(project.cwd, file));
    expect((await merge('two', '--report-dir', 'all')).code).toBe(0);
    expect((await merge('two/1', '--report-dir', 'all')).code).toBe(2);
    expect((await merge('two/1', '--report-dir', 'two/1')).code).toBe(2);
    expect(['all/junit.xml', 'all/report.json', 'two/1/report.json'].map(has)).toEqual([
      false,
      false,
      true,
    ]);
  });
});

test("scenarios' warnings are the same from one job, from two, and from merged shards", async () => {
  const project = tempProject({
    'scenarios/a.yaml': misspelt('One'),
    'scenarios/b.yaml': misspelt('Two'),
    'scenarios/c.yaml': counting('Three'),
    'empty/.keep': '',
  });
  const args = ['scenarios', 'empty', '--json'];
  const { warnings } = withoutTimes((await run(project, ...args)).stdout);
  expect(warnings).toMatchObject([
    { code: 'unknown-pallet', file: 'scenarios/a.yaml', line: 7 },
    { code: 'unknown-pallet', file: 'scenarios/b.yaml', line: 7 },
    { code: 'empty-folder' },
  ]);
  const jobs = await spawnCli(['run', ...args, '--jobs', '2'], project).done;
  expect(withoutTimes(jobs.stdout).warnings).toEqual(warnings);
  for (const index of [1, 2])
    await run(project, ...args, '--shard', `${index}/2`, '--report-dir', `out/${index}`);
  const merged = await cli(['merge', 'out', '--json', '--strict'], project);
  expect([merged.code, withoutTimes(merged.stdout).warnings]).toEqual([1, warnings]);
});
