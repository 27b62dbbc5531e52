import { cli, tempProject } from '../cli/helpers';
import { copyOfSample } from './copy';

describe('aa-devnet build', () => {
  test('needs no Rust for what is up to date, and says how to get it for what is not', async () => {
    const { cwd, write } = copyOfSample();
    const build = () => cli(['build', 'sample', '--out-dir', 'built'], { cwd, env: { PATH: '' } });
    expect(await build()).toMatchObject({
      code: 0,
      stdout: 'fresh  built/sample.contract\nfresh  built/sample.coverage\n',
    });
    write({ 'rules/src/more.rs': '' });
    const { code, stderr } = await build();
    expect(code).toBe(3);
    expect(stderr).toMatch(/needs Rust 1.85, found none\nhint: Run `rustup toolchain install 1.85/);
  });

  test.each([
    [['nowhere'], /There is no Cargo.toml in nowhere/],
    [['rules'], /Found no crate with #\[ink::contract\]/],
    [['-p', 'sampel'], /no contract named "sampel"\nhint: Did you mean "sample"/],
  ])('%j is bad usage', async (args, message) => {
    const { code, stderr } = await cli(['build', ...args], copyOfSample());
    expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  test('warns of a crate without overflow checks, and says what both tools accept', async () => {
    const project = copyOfSample();
    const build = async () =>
      (await cli(['build', 'sample'], { ...project, env: { PATH: '' } })).stderr;
    expect(await build()).not.toContain('warning');
    project.write({
      'Cargo.toml': project.read('Cargo.toml').replace('overflow-checks = true', ''),
    });
    expect(await build()).toMatch(
      /^warning: sample is built with neither overflow checks nor .* in sample\/Cargo.toml/,
    );
    const asked = '\n[package.metadata.aa-devnet]\noverflow-checks = true\n';
    project.write({ 'sample/Cargo.toml': project.read('sample/Cargo.toml') + asked });
    expect(await build()).not.toContain('warning');
  });

  test('names the line of a broken manifest', async () => {
    const project = tempProject({ 'Cargo.toml': '[package]\nname = \n' });
    const { code, stderr } = await cli(['build'], project);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/^error: Cargo.toml:2: /)]);
  });
});
