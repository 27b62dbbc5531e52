// A project with a contract of its own: building it first, and holding coverage to all of it.

import { cpSync, mkdirSync, renameSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { startDevnet } from '../../harness';
import type { Report } from '../../harness/report/report';
import { loadSuite } from '../../harness/scenario';
import { staleArtifactWarnings } from '../../harness/scenario/load/suite-artifacts';
import { cli, startCli, tempProject, type Project } from './helpers';
import {
  BUNDLE,
  COVERAGE,
  remove,
  sampleProject,
  setLeast,
  SOURCE,
  storing,
} from './sample-project';
import { counting, fixture } from './samples';

const CONFIG = 'aa-devnet.config.yaml';

function move({ cwd }: Project, from: string, to: string): void {
  mkdirSync(dirname(join(cwd, to)), { recursive: true });
  renameSync(join(cwd, from), join(cwd, to));
}

async function withoutRust({ cwd }: Project, ...args: string[]) {
  const { code, stdout, stderr } = await cli(['run', '--json', ...args], {
    cwd,
    env: { PATH: '' },
  });
  const { warnings, coverage } = JSON.parse(stdout) as Report;
  return { code, stderr, warnings, codes: warnings.map((one) => one.code), coverage };
}

describe('a bundle that cannot be built again', () => {
  test('is played in silence while it is fresh, and with a warning once its source changes', async () => {
    const project = sampleProject();
    expect(await withoutRust(project, '--strict')).toMatchObject({ code: 0, codes: [] });
    setLeast(project, '3');
    expect(await withoutRust(project)).toMatchObject({
      code: 0,
      warnings: [
        {
          code: 'stale-bundle',
          file: BUNDLE,
          message: expect.stringMatching(
            /needs Rust.*aa-devnet build contracts\/sample --out-dir contracts\/built/,
          ),
        },
      ],
    });
    expect((await cli(['weights', 'table', '--strict', '--no-build'], project)).code).toBe(1);
  });

  test('is told of also to those who play scenarios and build nothing', () => {
    const project = sampleProject();
    const warnings = () => staleArtifactWarnings(loadSuite([join(project.cwd, 'scenarios')]));
    expect(warnings()).toEqual([]);
    setLeast(project, '3');
    expect(warnings()).toMatchObject([
      { code: 'stale-bundle', file: expect.stringContaining(BUNDLE) },
    ]);
  });

  test('is told of once by the API, also on the console', async () => {
    const project = sampleProject();
    const bundle = join(project.cwd, BUNDLE);
    const uploadTwice = async (options = {}) => {
      const devnet = await startDevnet(options);
      await devnet.upload({ bundle });
      await devnet.upload({ bundle });
      await devnet.close();
    };
    const onWarning = jest.fn();
    await uploadTwice({ onWarning });
    expect(onWarning).not.toHaveBeenCalled();
    setLeast(project, '3');
    await uploadTwice({ onWarning });
    expect(onWarning.mock.calls).toMatchObject([[{ code: 'stale-bundle' }]]);
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
    await uploadTwice();
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/older than its source.*stale-bundle/)],
    ]);
    warn.mockRestore();
  });

  test("is told of by up, with its scenario's own warnings", async () => {
    const project = sampleProject({
      'up.yaml': `contracts: { sample: { bundle: ${BUNDLE} } }\nsteps: [advance: 0s]`,
    });
    setLeast(project, '3');
    const ports = ['--port', '0', '--bundler-port', '0', '--console-port', '0'];
    const up = startCli(['up', 'up.yaml', ...ports], project);
    const text = await up.waitFor('The devnet is ready').finally(() => up.interrupt());
    await up.done;
    expect(text).toMatch(/warning: contracts\/built.*\[stale-bundle\]/);
    expect(text).toMatch(/warning: up.yaml:2: .*\[ran-nothing\]/);
  });

  test('is stale when a crate that it reaches by path changes', async () => {
    const project = sampleProject();
    project.write({ 'contracts/rules/src/more.rs': '' });
    expect((await withoutRust(project)).codes).toEqual(['stale-bundle']);
  });

  test('is known by its coverage build when it has no manifest', async () => {
    const project = sampleProject();
    remove(project, 'contracts/built/manifest.json');
    expect((await withoutRust(project)).codes).toEqual([]);
    setLeast(project, '3');
    expect((await withoutRust(project)).codes).toEqual(['stale-bundle']);
  });

  test("is judged by its time, and never overwritten, when it is another tool's", async () => {
    const theirs = 'contracts/target/ink/sample/sample.contract';
    const project = sampleProject({ 'scenarios/own.yaml': storing(theirs) });
    move(project, BUNDLE, theirs);
    const builtAt = (seconds: number) => utimesSync(join(project.cwd, theirs), seconds, seconds);
    builtAt(Date.now() / 1000 + 60);
    expect((await withoutRust(project)).codes).toEqual([]);
    builtAt(1000);
    const { stdout, stderr } = await cli(['run'], project);
    expect([stdout, stderr]).toEqual([expect.stringContaining('in the way that it was made'), '']);
  });

  test('is left alone when it may be the older version of an upgrade', async () => {
    const project = sampleProject({
      'scenarios/a.yaml': storing(),
      'scenarios/b.yaml': storing('contracts/v1/sample.contract'),
    });
    cpSync(join(project.cwd, 'contracts/built'), join(project.cwd, 'contracts/v1'), {
      recursive: true,
    });
    setLeast(project, '3');
    const { stdout, stderr } = await cli(['run'], project);
    expect([stdout, stderr]).toEqual([
      expect.stringMatching(/v1.sample.contract: .*left alone/),
      '',
    ]);
  });

  test('warns when a broken manifest hides whether it is stale', async () => {
    const project = sampleProject();
    project.write({ 'contracts/sample/Cargo.toml': '[package\n' });
    expect((await withoutRust(project)).warnings).toMatchObject([
      { code: 'stale-bundle', message: expect.stringContaining('contracts/sample/Cargo.toml') },
    ]);
  });

  test('is no matter where its source is absent', async () => {
    const project = sampleProject();
    for (const path of ['sample', 'rules', 'Cargo.toml']) remove(project, `contracts/${path}`);
    expect(await withoutRust(project, '--strict', '--min-coverage', '1')).toMatchObject({
      code: 0,
    });
  });
});

describe('coverage', () => {
  test('is of the same lines whether or not a scenario uses the contract', async () => {
    const project = sampleProject({
      'scenarios/own.yaml': storing(),
      'scenarios/other.yaml': counting('Other'),
    });
    const used = await withoutRust(project, '--min-coverage', '1');
    remove(project, 'scenarios/own.yaml');
    const unused = await withoutRust(project, '--min-coverage', '1');
    expect([used.code, unused.code]).toEqual([0, 1]);
    expect(unused.coverage?.totals.lines).toEqual({
      covered: 0,
      total: used.coverage?.totals.lines.total,
    });
  });

  test('counts the messages of an unused bundle without source, unless it is excluded', async () => {
    const project = sampleProject();
    project.write({ 'vendor/token.contract': fixture('psp22_token') });
    expect(await withoutRust(project, '--min-coverage', '1')).toMatchObject({
      code: 1,
      coverage: { gates: [{ passed: true }, { measure: 'messages', covered: 0, passed: false }] },
    });
    for (const exclusion of ['psp22_token', 'vendor', './vendor/token.contract']) {
      project.write({ [CONFIG]: `coverageExclude: [${exclusion}]` });
      const args = ['--strict', '--min-coverage', '1', '--min-branch-coverage', '1'];
      expect([exclusion, (await withoutRust(project, ...args)).code]).toEqual([exclusion, 0]);
    }
  });

  test('leaves out an excluded crate that ran, and warns of an exclusion that matches nothing', async () => {
    const project = sampleProject();
    project.write({ [CONFIG]: 'coverageExclude: [contracts/rules, sampel]' });
    const { coverage, warnings } = await withoutRust(project, '--coverage');
    const own = coverage?.files.find(({ path }) => path === SOURCE);
    expect(coverage?.totals.lines).toEqual(own?.lines);
    expect(coverage?.files).toContainEqual(expect.objectContaining({ owner: 'excluded' }));
    expect(warnings).toMatchObject([
      { code: 'unmatched-exclusion', file: CONFIG, message: expect.stringContaining('"sample"?') },
    ]);
  });

  test.each([
    ['its coverage build is deleted', COVERAGE],
    ['it is not built', 'contracts/built'],
  ])('fails both gates, also in a merge, when %s', async (_title, path) => {
    const project = sampleProject({ 'scenarios/other.yaml': counting('Other') });
    remove(project, path);
    const gates = ['--min-coverage', '0.1', '--min-branch-coverage', '0.1'];
    await withoutRust(project, '--coverage', '--shard', '1/1', '--report-dir', 'out');
    const { code, stdout } = await cli(['merge', 'out', ...gates], project);
    expect(code).toBe(1);
    expect(stdout).toMatch(
      /\[no-coverage-build\][^]*✗ The lines of sample were not[^]*✗ The branches of sample were not/,
    );
  });

  test('fails a branch gate for one contract without a coverage build, however well another does', async () => {
    const project = sampleProject();
    expect((await withoutRust(project, '--min-branch-coverage', '1')).code).toBe(0);
    project.write({ 'token.contract': fixture('psp22_token') });
    expect(await withoutRust(project, '--min-branch-coverage', '1')).toMatchObject({
      code: 1,
      coverage: { gates: [{ unmeasured: ['psp22_token'] }] },
    });
  });

  test('refuses a crate that it cannot read, unless its folder is excluded', async () => {
    const project = sampleProject();
    project.write({ 'template/Cargo.toml': '[package]\nname = {{name}}\n' });
    expect(await withoutRust(project, '--coverage')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/template.Cargo.toml:2: [^]*coverageExclude/),
    });
    project.write({ [CONFIG]: 'coverageExclude: template' });
    expect((await withoutRust(project, '--coverage', '--strict')).code).toBe(0);
  });

  test('warns when a minimum meets only shipped contracts', async () => {
    const project = tempProject({
      'scenarios/a.yaml': counting('Adds'),
      'node_modules/other/token.contract': fixture('psp22_token'),
    });
    expect((await withoutRust(project, '--coverage')).codes).toEqual([]);
    expect((await withoutRust(project, '--min-coverage', '1')).codes).toEqual(['no-own-contracts']);
  });
});
