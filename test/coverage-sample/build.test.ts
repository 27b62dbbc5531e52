import { appendFileSync, cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { loadArtifact } from '../../harness/contract/artifact-file';
import { cli, tempProject } from '../cli/helpers';
import { SAMPLE_FILE } from './rig';
import { testWith } from './tools';

function copy() {
  const project = tempProject();
  cpSync(__dirname, project.cwd, { recursive: true });
  return project;
}

describe('aa-devnet build', () => {
  test('needs no Rust for what is up to date, and says how to get it for what is not', async () => {
    const { cwd, write } = copy();
    const build = () => cli(['build', 'sample', '--out-dir', 'built'], { cwd, env: { PATH: '' } });
    expect(await build()).toMatchObject({
      code: 0,
      stdout: 'fresh  built/sample.contract\nfresh  built/sample.coverage\n',
    });
    write({ 'rules/src/more.rs': '' });
    const { code, stderr } = await build();
    expect(code).toBe(3);
    expect(stderr).toMatch(/needs Rust\nhint: Run `rustup toolchain install 1.85/);
  });

  test.each([
    [['nowhere'], /There is no Cargo.toml in nowhere/],
    [['rules'], /Found no crate with #\[ink::contract\]/],
    [['-p', 'sampel'], /no contract named "sampel"\nhint: Did you mean "sample"/],
  ])('%j is bad usage', async (args, message) => {
    const { code, stderr } = await cli(['build', ...args], copy());
    expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  test('names the line of a broken manifest', async () => {
    const project = tempProject({ 'Cargo.toml': '[package]\nname = \n' });
    const { code, stderr } = await cli(['build'], project);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/^error: Cargo.toml:2: /)]);
  });

  testWith(
    ['Rust 1.85'],
    'makes the same contract in any folder, and fails on bad source',
    async () => {
      const { cwd, read } = copy();
      rmSync(join(cwd, 'built'), { recursive: true });
      expect(await cli(['build'], { cwd })).toMatchObject({
        code: 0,
        stdout: 'built  target/ink/sample.contract\nbuilt  target/ink/sample.coverage\n',
      });
      const built = read('target/ink/sample.contract');
      expect(JSON.parse(built).spec).toEqual(JSON.parse(readFileSync(SAMPLE_FILE, 'utf8')).spec);
      expect(built).not.toContain(cwd);

      const elsewhere = copy();
      expect((await cli(['build', '--no-coverage'], elsewhere)).code).toBe(0);
      const hashIn = (root: string) =>
        loadArtifact(join(root, 'target/ink/sample.contract')).codeHash;
      expect(hashIn(elsewhere.cwd)).toBe(hashIn(cwd));

      appendFileSync(join(cwd, 'rules/src/lib.rs'), 'fn broken() -> u32 {}');
      const { code, stderr } = await cli(['build'], { cwd });
      expect([code, stderr]).toEqual([2, expect.stringContaining('rules/src/lib.rs:14')]);
      expect(read('target/ink/sample.contract')).toBe(built);
    },
  );
});
