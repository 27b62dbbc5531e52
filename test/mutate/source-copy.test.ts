import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { SourceCopy } from '../../harness/mutate/build/source-copy';
import { localCrates, readCrate } from '../../harness/toolchain/workspace';
import { tempProject } from '../cli/helpers';

const crate = (name: string, rest = ''): string => `[package]\nname = "${name}"\n${rest}`;

test('the copy holds all that a crate reaches, and no path or link in it leads to an original', () => {
  const project = tempProject({
    '.cargo/config.toml': '',
    'near/Cargo.toml': crate('near'),
    'far/Cargo.toml': crate('far'),
    'shared.rs': 'original',
    'own/src/lib.rs': '',
    'own/target/big': '',
  });
  const at = (path: string): string => join(project.cwd, path);
  const dependencies = `near = { path = "../near" }\nfar = { path = '${at('far')}' }`;
  project.write({ 'own/Cargo.toml': crate('own', `[dependencies]\n${dependencies}`) });
  symlinkSync(at('shared.rs'), at('own/src/shared.rs'));
  symlinkSync(at('own'), at('own/src/circle'));
  symlinkSync(at('nowhere'), at('own/src/broken'));

  const copy = new SourceCopy(at('copy'));
  copy.add(at('own'));
  expect(localCrates(readCrate(copy.pathOf(at('own')))).map(({ directory }) => directory)).toEqual(
    ['own', 'near', 'far'].map((name) => copy.pathOf(at(name))),
  );
  expect(existsSync(copy.pathOf(at('.cargo/config.toml')))).toBe(true);
  expect(existsSync(copy.pathOf(at('own/target')))).toBe(false);
  expect(readFileSync(copy.pathOf(at('own/src/shared.rs')), 'utf8')).toBe('original');

  copy.write(at('own/src/shared.rs'), 'mutated');
  copy.remove();
  expect([project.read('shared.rs'), existsSync(at('copy'))]).toEqual(['original', false]);
});
