import { appendFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempProject } from '../../test/cli/helpers';
import { packageFile } from '../base/package-files';
import { OutputFolder } from './manifest';
import { buildSettings } from './settings';
import { hashWith, sourceHash } from './source-hash';
import { openWorkspace, readCrate } from './workspace';

const SAMPLE = packageFile('test', 'coverage-sample');

function copy() {
  const project = tempProject();
  cpSync(SAMPLE, project.cwd, { recursive: true });
  const at = (path: string) => join(project.cwd, path);
  const edit = (path: string, from: string, to: string) =>
    writeFileSync(at(path), readFileSync(at(path), 'utf8').replaceAll(from, to));
  return { ...project, at, edit };
}

const hashIn = (root: string) => sourceHash(openWorkspace(root), readCrate(join(root, 'sample')));

test('the sample was built from its present source', () => {
  // To mend: aa-devnet build test/coverage-sample --out-dir test/coverage-sample/built
  const folder = new OutputFolder(join(SAMPLE, 'built'));
  const withBundle = hashWith(hashIn(SAMPLE), join(folder.directory, 'sample.contract'));
  expect(folder.isFresh('sample.contract', hashIn(SAMPLE))).toBe(true);
  expect(folder.isFresh('sample.coverage', withBundle)).toBe(true);
});

describe("a contract's source hash", () => {
  test.each<[string, (project: ReturnType<typeof copy>) => void]>([
    ['its own source', ({ edit }) => edit('sample/src/lib.rs', '1000', '1001')],
    ['a crate that it reaches by path', ({ edit }) => edit('rules/src/lib.rs', '7', '8')],
    ['a new module', ({ write }) => write({ 'rules/src/more.rs': '' })],
    ['a locked version', ({ edit }) => edit('Cargo.lock', '"1.0.94"', '"1.0.95"')],
    ['the profile', ({ edit }) => edit('Cargo.toml', 'checks = true', 'checks = false')],
    ['an inherited field', ({ edit }) => edit('Cargo.toml', '0.1.0', '0.2.0')],
    [
      'the buffer size',
      ({ write }) => write({ '.cargo/config.toml': '[env]\nINK_STATIC_BUFFER_SIZE = "999"' }),
    ],
  ])('changes with %s', (_, change) => {
    const project = copy();
    change(project);
    expect(hashIn(project.cwd)).not.toBe(hashIn(SAMPLE));
  });

  test('does not change with its place, line endings, documents or unrelated crates', () => {
    const { cwd, at, edit, write } = copy();
    edit('sample/src/lib.rs', '\n', '\r\n');
    edit('Cargo.toml', '"rules", ', '"rules", "other/*", ');
    write({ 'sample/README.md': 'Text', 'other/one/Cargo.toml': '[package]\nname = "one"' });
    appendFileSync(at('Cargo.lock'), '\n[[package]]\nname = "one"\nversion = "1.0.0"\n');
    expect(openWorkspace(cwd).members.map(({ name }) => name)).toEqual([
      'sample_rules',
      'one',
      'sample',
    ]);
    expect(hashIn(cwd)).toBe(hashIn(SAMPLE));
  });
});

test("a crate's own buffer size goes before the workspace's", () => {
  const { cwd, at, write } = copy();
  const size = () => buildSettings(openWorkspace(cwd), readCrate(at('sample'))).bufferSize;
  expect(size()).toBe(16_384);
  write({ '.cargo/config.toml': '[env]\nINK_STATIC_BUFFER_SIZE = { value = "4096" }' });
  expect(size()).toBe(4096);
  appendFileSync(at('sample/Cargo.toml'), '[package.metadata.aa-devnet]\nstatic-buffer-size = 512');
  expect(size()).toBe(512);
});

test('a file that was changed after its build is not fresh', () => {
  const { cwd, write } = tempProject();
  const folder = new OutputFolder(cwd);
  folder.write('a.contract', 'built', 'source');
  expect([folder.isFresh('a.contract', 'source'), folder.isFresh('a.contract', 'other')]).toEqual([
    true,
    false,
  ]);
  write({ 'a.contract': 'edited' });
  expect(folder.isFresh('a.contract', 'source')).toBe(false);
});
