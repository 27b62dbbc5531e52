// A limit on the size of files stands in for a full disk: a write past it is cut short, then fails.

import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { bundledCli } from '../test-run';
import { cli, startCli, tempProject, type Project } from './helpers';
import { counting, ENDLESS } from './samples';

/** Runs a shell line in which `"$@"` is our command. */
function shell({ cwd }: Project, line: string) {
  const args = ['-c', line, 'sh', process.execPath, bundledCli()];
  const { status, stderr } = spawnSync('sh', args, { cwd, encoding: 'utf8' });
  return { status, stderr };
}

const lost = (what: string) => ({
  status: 3,
  stderr: expect.stringContaining(`Cannot write ${what}`),
});

test.each([['ulimit -f 0; "$@" --version > out.txt'], ['ulimit -f 1; "$@" run --help > out.txt']])(
  'output that is lost, wholly or in part, is exit code 3: %s',
  (line) => {
    expect(shell(tempProject(), line)).toEqual(lost('to stdout'));
  },
);

test('a reader that leaves early is no failure', () => {
  const project = tempProject();
  shell(project, '{ "$@" run --help; echo $? > code; } | true');
  expect(project.read('code')).toBe('0\n');
});

test('reports that do not fit leave none behind, old or new', async () => {
  const project = tempProject({ 'scenarios/a.yaml': `${counting('Is put off')}skip: Not yet\n` });
  await cli(['run', '--report-dir', 'out'], project);
  project.write({ 'out/mine.txt': '' });
  // report.json and junit.xml fit, and the page does not.
  expect(shell(project, 'ulimit -f 4; "$@" run --report-dir out')).toEqual(lost('out/index.html'));
  expect(readdirSync(join(project.cwd, 'out'))).toEqual(['mine.txt']);
});

test('init leaves no half of a file for the next init to keep', () => {
  const project = tempProject();
  expect(shell(project, 'ulimit -f 1; "$@" init').status).toBe(3);
  expect(readdirSync(join(project.cwd, 'scenarios'))).toEqual([]);
});

test("an earlier run's reports are gone while a run plays, in case it is killed", async () => {
  const project = tempProject({
    'scenarios/a.yaml': counting('First'),
    'scenarios/b.yaml': ENDLESS,
    'out/junit.xml': 'green',
    'out/lcov.info': 'old',
  });
  const running = startCli(['run', '--report-dir', 'out'], project);
  await running.waitFor('✓ First');
  const meanwhile = readdirSync(join(project.cwd, 'out'));
  running.interrupt();
  await running.done;
  expect([meanwhile, existsSync(join(project.cwd, 'out', 'lcov.info'))]).toEqual([[], false]);
});
