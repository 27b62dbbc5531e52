import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { folderWith, writeInto } from '../../test/scenario/files';
import { packageFile } from '../base/package-files';

/** Runs a jest of its own, since only that shows which tests fail. */
test('warnings are printed, and fail a strict suite', () => {
  const folder = folderWith({
    'scenarios/a.yaml': 'name: idle\ntags: a\nsteps: [bundle: now]',
    'scenarios/b.yaml': 'name: off\ntags: a\nskip: no\nsteps: [check: { pool: 0 }]',
  });
  const text = (value: unknown) => JSON.stringify(value);
  writeInto(folder, {
    'own.test.js': `
      const { testScenarios } = require(${text(packageFile('harness', 'jest'))});
      const scenarios = ${text(join(folder, 'scenarios'))};
      describe('lax', () => testScenarios(scenarios, { tags: ['a', 'b'] }));
      describe('strict', () => testScenarios(scenarios, { strict: true }));`,
  });
  const { transform } = require('../../jest.config').projects[0];
  const config = {
    rootDir: packageFile(),
    roots: [folder],
    testMatch: ['**/own.test.js'],
    transform,
  };
  const { stdout, stderr } = spawnSync(
    process.execPath,
    [require.resolve('jest/bin/jest'), '-i', '--json', '--config', text(config)],
    { cwd: packageFile(), encoding: 'utf8' },
  );
  const results = JSON.parse(stdout).testResults[0].assertionResults;
  expect(
    results.map(({ ancestorTitles, title, status }) => [ancestorTitles[0], title, status]),
  ).toEqual([
    ['lax', 'idle', 'passed'],
    ['lax', 'off (no)', 'pending'],
    ['strict', 'the scenarios load without a warning', 'failed'],
    ['strict', 'idle', 'failed'],
    ['strict', 'off (no)', 'pending'],
  ]);
  for (const code of ['unmatched-tag', 'misread-skip', 'ran-nothing'])
    expect(stderr).toContain(`[${code}]`);
});
