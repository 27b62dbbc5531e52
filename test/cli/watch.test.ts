import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';

import { packageFile } from '../../harness/base/package-files';
import { spawnCli, startCli, tempProject, type RunningCli } from './helpers';
import { counting, fixture, statuses } from './samples';

const SIGNED = `name: Signed
accounts:
  wallet: { bundle: ../account.contract, owner: bob, deposit: 5 UNIT, signer: ../signer.ts }
steps:
  - { op: wallet, calls: [] }
`;

const project = tempProject({
  'scenarios/plain.yaml': counting('Plain'),
  'scenarios/_shared.yaml': 'steps:\n  - check: { pool: 0 }\n',
  'scenarios/including.yaml': 'name: Including\ninclude: ./_shared.yaml\n',
  'scenarios/own.yaml': counting('Own').replace('fixture: counter', 'bundle: ../own.contract'),
  'own.contract': fixture('counter'),
  'scenarios/signed.yaml': SIGNED,
  'account.contract': fixture('simple_account'),
  'signer.ts': `export const sign = (hash, op, { key }) => key('bob').sign(hash);`,
});
let watching: RunningCli;

/** The scenarios that the next round plays, and its summary. */
async function round(): Promise<string[]> {
  const text = await watching.waitFor('Watching for changes');
  const played = [...text.matchAll(/^ {2}([✓✗] \w+)/gm)].map(([, line]) => line!);
  return [...played, /^\d+ passed[^(]*(?= \()/m.exec(text)?.[0] ?? text];
}

beforeAll(() => {
  watching = startCli(['run', '--watch', '--report-dir', 'out'], project);
});

afterAll(async () => {
  watching.interrupt();
  await watching.done;
});

// Each test goes on from where the one before left the project.
test('plays everything first', async () => {
  expect(await round()).toEqual(['✓ Including', '✓ Own', '✓ Plain', '✓ Signed', '4 passed']);
});

test.each([
  [
    'a scenario',
    { 'scenarios/plain.yaml': counting('Plain', { expected: 3 }) },
    ['✗ Plain', '3 passed, 1 failed'],
  ],
  ['a new file', { 'scenarios/deep/new.yaml': counting('New') }, ['✓ New', '4 passed, 1 failed']],
  [
    'an include',
    { 'scenarios/_shared.yaml': 'steps:\n  - check: { pool: 1 }\n' },
    ['✗ Including', '3 passed, 2 failed'],
  ],
  ['a bundle', { 'own.contract': fixture('psp22_token') }, ['✗ Own', '2 passed, 3 failed']],
  [
    'a bundle that is mended',
    { 'own.contract': fixture('counter') },
    ['✓ Own', '3 passed, 2 failed'],
  ],
  [
    'a signer module',
    { 'signer.ts': `export const sign = (hash, op, { key }) => key('eve').sign(hash);` },
    ['✗ Signed', '2 passed, 3 failed'],
  ],
])('plays only what %s affects', async (_title, files, expected) => {
  project.write(files);
  expect(await round()).toEqual(expected);
});

test('drops a removed file from the summary and the reports', async () => {
  for (const name of ['plain', 'signed']) rmSync(join(project.cwd, 'scenarios', `${name}.yaml`));
  expect(await round()).toEqual(['2 passed, 1 failed']);
  expect(statuses(project.read('out/report.json'))).toEqual({
    New: 'passed',
    Including: 'failed',
    Own: 'passed',
  });
});

test('starts afresh when the config file changes', async () => {
  project.write({ 'aa-devnet.config.yaml': 'bail: true\n' });
  expect(await round()).toEqual(['✓ New', '✗ Including', '1 passed, 1 failed, 1 skipped']);
});

test('outlives a broken config file, and ends on Ctrl-C', async () => {
  project.write({ 'aa-devnet.config.yaml': 'bial: true\n' });
  expect(await round()).toEqual([expect.stringContaining('Changed: aa-devnet.config.yaml')]);
  project.write({ 'aa-devnet.config.yaml': 'scenarios: scenarios/deep\n' });
  expect(await round()).toEqual(['✓ New', '1 passed']);
  watching.interrupt();
  expect(await watching.done).toMatchObject({
    code: 130,
    stderr: expect.stringContaining('Unknown key "bial"'),
  });
});

test.each(['own.contract', 'own.json'])('follows the coverage build of %s', async (bundle) => {
  const other = tempProject({
    'scenarios/own.yaml': counting('Own').replace('fixture: counter', `bundle: ../${bundle}`),
    'scenarios/plain.yaml': 'name: Plain\nsteps: [check: { pool: 0 }]',
    [bundle]: fixture('counter'),
  });
  const build = (name: string) =>
    copyFileSync(packageFile('fixtures', `${name}.coverage`), join(other.cwd, 'own.coverage'));
  const hasSource = () => /^SF:.*counter/m.test(other.read('out/lcov.info'));
  watching = startCli(['run', '--watch', '--coverage', '--report-dir', 'out'], other);
  try {
    expect(await round()).toEqual(['✓ Own', '✓ Plain', '2 passed']);
    expect(hasSource()).toBe(false);
    build('psp22_token');
    expect(await round()).toEqual(['✗ Own', '1 passed, 1 failed, 1 warning']);
    expect(other.read('out/report.json')).toContain('does not match its bundle');
    build('counter');
    expect(await round()).toEqual(['✓ Own', '2 passed']);
    expect(hasSource()).toBe(true);
  } finally {
    watching.interrupt();
    await watching.done;
  }
});

// Under jest, Node's own module cache is out of the picture, so this takes a real process.
test('loads a CommonJS signer and what it requires afresh', async () => {
  const other = tempProject({
    'scenarios/signed.yaml': SIGNED.replace('signer.ts', 'signer.js'),
    'account.contract': fixture('simple_account'),
    'signer.js': `exports.sign = (hash, op, { key }) => key(require('./who.js')).sign(hash);`,
    'who.js': `module.exports = 'eve';`,
  });
  watching = spawnCli(['run', '--watch'], other);
  expect(await round()).toEqual(['✗ Signed', '0 passed, 1 failed']);
  other.write({ 'who.js': `module.exports = 'bob';` });
  expect(await round()).toEqual(['✓ Signed', '1 passed']);
});
