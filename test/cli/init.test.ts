import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { packageFile } from '../../harness/base/package-files';
import { openWorkspace, readToml, table } from '../../harness/toolchain/workspace';
import { cli, tempProject } from './helpers';

test.each([
  ['file:../aa-devnet/aa-devnet-0.1.0.tgz', '', /npm ci` will fail.*outside the project/],
  ['file:vendor/aa-devnet-0.1.0.tgz', '*.tgz', /npm ci` will fail.*Git ignores/],
  ['file:vendor/aa-devnet-0.1.0.tgz', '', /^$/],
  ['git+https://example.com/aa-devnet.git', '', /^$/],
])('init tells whether CI can install %s, with "%s" ignored', async (source, ignored, warning) => {
  const project = tempProject({
    'package.json': JSON.stringify({ devDependencies: { 'aa-devnet': source } }),
    '.gitignore': ignored,
    'vendor/aa-devnet-0.1.0.tgz': '',
  });
  execFileSync('git', ['init', '-q'], { cwd: project.cwd });
  expect(await cli(['init'], project)).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(warning),
  });
});

/** cargo-contract 5 copies a contract's manifest into an empty workspace, with registry dependencies alone filled in. It needs a [lib] table. */
function inheritedIn(folder: string): string[] {
  const workspace = openWorkspace(folder);
  const contracts = workspace.members.filter(({ isContract }) => isContract);
  expect(contracts.length).toBeGreaterThan(1);
  const shared = table(workspace.manifest, 'workspace', 'dependencies');
  return contracts.flatMap(({ name, directory }) => {
    const manifest = readToml(join(directory, 'Cargo.toml'));
    expect([name, manifest.lib]).toEqual([name, { path: 'src/lib.rs' }]);
    const byPath = Object.entries(table(manifest.dependencies)).filter(
      ([key]) => table(shared[key]).path,
    );
    return [...Object.entries(table(manifest.package)), ...byPath, ['lints', manifest.lints]]
      .filter(([, value]) => table(value).workspace)
      .map(([key]) => `${name}: ${key}`);
  });
}

test('the crates that init writes inherit nothing that cargo-contract loses', async () => {
  const project = tempProject();
  expect((await cli(['init', '--account'], project)).code).toBe(0);
  expect((await cli(['init', '--paymaster'], project)).code).toBe(0);
  expect(inheritedIn(join(project.cwd, 'contracts'))).toEqual([]);
});

test('nor do the shipped contracts', () => {
  expect(inheritedIn(packageFile('contracts'))).toEqual([]);
});
