import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { testWith } from '../tools';
import { cli, startCli } from './helpers';
import { remove, sampleProject, setLeast, storing } from './sample-project';

testWith(
  ['Rust 1.85'],
  'run builds what is missing or stale, and --watch follows the source',
  async () => {
    const project = sampleProject({
      'scenarios/own.yaml': storing('contracts/target/ink/sample.contract'),
    });
    remove(project, 'contracts/built');
    const watching = startCli(['run', '--watch', '--strict'], project);
    const round = () => watching.waitFor('Watching for changes');
    try {
      expect(await round()).toContain('1 passed (');
      setLeast(project, '3');
      expect(await round()).toMatch(/Changed: contracts\/sample\/src\/lib.rs\n[^]*1 failed/);
      setLeast(project, 'nonsense');
      expect(await round()).not.toContain('passed');
      setLeast(project, '7');
      expect(await round()).toContain('1 passed (');
    } finally {
      watching.interrupt();
    }
    expect((await watching.done).stderr).toMatch(/nonsense[^]*error: sample does not build/);
    expect(await cli(['run', '--strict'], project)).toMatchObject({ code: 0, stderr: '' });
    expect(existsSync(join(project.cwd, 'contracts/target/ink/sample.coverage'))).toBe(false);
    expect((await cli(['run', '--strict', '--min-branch-coverage', '1'], project)).code).toBe(0);
    setLeast(project, '3');
    expect((await cli(['weights', 'write'], project)).code).toBe(1);

    // A buffer size that only the build was given is no reason to build again.
    const env = { INK_STATIC_BUFFER_SIZE: '32768' };
    expect((await cli(['build', 'contracts', '--no-coverage'], { ...project, env })).code).toBe(0);
    expect((await cli(['run'], project)).stderr).toBe('');
  },
);
