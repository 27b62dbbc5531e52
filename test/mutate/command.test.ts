// What `mutate` does before it builds a mutant. None of this needs Rust.

import { readFileSync } from 'node:fs';
import { packageFile } from '../../harness/base/package-files';
import { OPERATORS } from '../../harness/mutate/source/operators';
import { MUTANT_STATUSES, type MutantResult } from '../../harness/report/mutation/mutation';
import { cli, tempProject, type Project } from '../cli/helpers';
import { COVERAGE, remove, sampleProject, SOURCE, storing } from '../cli/sample-project';
import { counting } from '../cli/samples';

const RULES = 'contracts/rules/src/lib.rs';

async function listed(project: Project, ...flags: string[]): Promise<MutantResult[]> {
  const { code, stdout, stderr } = await cli(['mutate', '--list', '--json', ...flags], project);
  expect([code, stderr]).toEqual([0, expect.any(String)]);
  return JSON.parse(stdout).mutants;
}
const filesOf = (mutants: MutantResult[]): string[] => [
  ...new Set(mutants.map(({ file }) => file)),
];

test('mutants are in the contract and the crates that it reaches, and flags narrow them', async () => {
  const project = sampleProject();
  expect(filesOf(await listed(project))).toEqual([RULES, SOURCE]);
  expect(filesOf(await listed(project, '--contract', 'sample'))).toEqual([SOURCE]);
  expect(filesOf(await listed(project, '--file', 'contracts/rules'))).toEqual([RULES]);
  const checks = await listed(project, '--file', `${SOURCE}:46-57`, '--operator', 'drop-check');
  expect(checks.map(({ description }) => description)).toEqual([
    'remove the check of `value == 0`',
  ]);

  project.write({ 'aa-devnet.config.yaml': 'coverageExclude: [contracts/rules]' });
  expect(filesOf(await listed(project))).toEqual([SOURCE]);
});

test('shards hold every mutant once', async () => {
  const project = sampleProject();
  const parts: MutantResult[] = [];
  for (const index of [1, 2, 3]) parts.push(...(await listed(project, '--shard', `${index}/3`)));
  const sorted = (mutants: MutantResult[]): string[] =>
    mutants.map((one) => JSON.stringify(one)).sort();
  expect(sorted(parts)).toEqual(sorted(await listed(project)));
});

test.each([
  [['--contract', 'sampel'], 'Did you mean "sample"?'],
  [['--file', 'scenarios'], '"scenarios" holds no source'],
  [['--file', `${SOURCE}:1`], 'Found nothing to mutate'],
  [['--operator', 'drop-chek'], 'Did you mean "drop-check"?'],
  [['--min-score', '101'], '--min-score: Expected a percentage'],
  [['--min-score', '50', '--list'], 'cannot check --min-score'],
  [['--shard', '3/2'], 'Expected I/N'],
  [['--backend', 'binary'], 'only on the embedded chain'],
])('%j is bad input', async (flags, message) => {
  const { code, stderr } = await cli(['mutate', ...flags], sampleProject());
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test('scenarios that fail without a mutant are refused, and shown', async () => {
  const project = sampleProject({ 'scenarios/own.yaml': storing().replace('[5]', '[50]') });
  const { code, stdout, stderr } = await cli(['mutate', '--json'], project);
  expect(code).toBe(2);
  expect(stderr).toContain('sample.store succeeded');
  expect(stderr).toContain('No mutant was tested, since the scenarios fail without one');
  expect(JSON.parse(stdout)).not.toHaveProperty('mutation');
});

test('a project without Rust source, or without coverage builds, is told so', async () => {
  const bare = await cli(['mutate'], tempProject({ 'scenarios/a.yaml': counting('One') }));
  expect([bare.code, bare.stderr]).toEqual([
    2,
    expect.stringContaining('no contract with Rust source'),
  ]);

  const project = sampleProject();
  remove(project, COVERAGE);
  const { code, stderr } = await cli(['mutate', '--no-build'], project);
  expect([code, stderr]).toEqual([2, expect.stringContaining('sample has no coverage build')]);
});

test('docs/reference/mutation.md has every operator and status', () => {
  const page = readFileSync(packageFile('docs/reference', 'mutation.md'), 'utf8');
  const firstCells = [...page.matchAll(/^\| `([a-z][\w-]+)` /gm)].map(([, name]) => name);
  expect(firstCells).toEqual([...Object.keys(MUTANT_STATUSES), ...Object.keys(OPERATORS)]);
});
