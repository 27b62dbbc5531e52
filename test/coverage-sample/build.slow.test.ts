import { appendFileSync, cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cli, tempProject } from '../cli/helpers';
import { SAMPLE_FILE } from './rig';
import { copyOfSample } from './copy';
import { testWith } from '../tools';

testWith(
  ['Rust 1.85'],
  'build makes the same contract in any folder, and fails on bad source',
  async () => {
    const { cwd, read } = copyOfSample();
    rmSync(join(cwd, 'built'), { recursive: true });
    expect(await cli(['build'], { cwd })).toMatchObject({
      code: 0,
      stdout: 'built  target/ink/sample.contract\nbuilt  target/ink/sample.coverage\n',
    });
    const built = read('target/ink/sample.contract');
    expect(JSON.parse(built).spec).toEqual(JSON.parse(readFileSync(SAMPLE_FILE, 'utf8')).spec);
    expect(built).not.toContain(cwd);

    const elsewhere = tempProject();
    const deeper = join(elsewhere.cwd, 'a', 'folder', 'whose', 'path', 'is', 'much', 'longer');
    cpSync(cwd, deeper, { recursive: true, filter: (path) => !path.endsWith('target') });
    expect((await cli(['build'], { cwd: deeper })).code).toBe(0);
    for (const file of ['target/ink/sample.contract', 'target/ink/sample.coverage']) {
      expect(readFileSync(join(deeper, file)).equals(readFileSync(join(cwd, file)))).toBe(true);
    }

    appendFileSync(join(cwd, 'rules/src/lib.rs'), 'fn broken() -> u32 {}');
    const { code, stderr } = await cli(['build'], { cwd });
    expect([code, stderr]).toEqual([2, expect.stringContaining('rules/src/lib.rs:14')]);
    expect(read('target/ink/sample.contract')).toBe(built);
  },
);
