import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { loadProjectConfig, withBackendDefaults } from '../../harness/scenario/project-config';
import { cli, tempProject } from './helpers';
import { counting, statuses } from './samples';

const CONFIG = 'aa-devnet.config.yaml';
const skipped = `${counting('Is put off')}skip: Not yet\n`;

test('holds defaults, with paths from its own folder, and flags win', async () => {
  const project = tempProject({
    [CONFIG]: 'scenarios: checks\nreportDir: out\nfailOnSkip: true\n',
    'checks/a.yaml': skipped,
    'src/lib.rs': '',
  });
  const cwd = join(project.cwd, 'src');
  expect((await cli(['run'], { cwd })).code).toBe(1);
  expect(statuses(project.read('out/report.json'))).toEqual({ 'Is put off': 'failed' });

  expect((await cli(['run', '--no-fail-on-skip', '--report-dir', 'here'], { cwd })).code).toBe(0);
  expect(existsSync(join(cwd, 'here', 'report.json'))).toBe(true);
  expect((await cli(['run', '--no-config', '../checks'], { cwd })).code).toBe(0);
});

test("is not looked for above the project's root", async () => {
  const outer = tempProject({
    [CONFIG]: 'broken: [',
    'inner/package.json': '{}',
    'inner/scenarios/a.yaml': skipped,
  });
  expect((await cli(['run'], { cwd: join(outer.cwd, 'inner') })).code).toBe(0);
});

test.each([
  [
    'jobs: 2\nreportdir: out\n',
    `${CONFIG}:2: Unknown key "reportdir"\nhint: Did you mean "reportDir"?`,
  ],
  [
    'weights:\n  tolerence: 1\n',
    `${CONFIG}:2: Unknown key "tolerence"\nhint: Did you mean "tolerance"?`,
  ],
  ['bail: true\njobs: many\n', `${CONFIG}:2: Expected a number of jobs, found "many"`],
  ['backend: dokcer\n', `${CONFIG}:1: Unknown backend "dokcer"`],
  ['bail: true\nfork: somewhere\n', `${CONFIG}:2: Cannot fork "somewhere"`],
  ['startTimeout: 0\n', `${CONFIG}:1: `],
  ['allowLiveChain: true\n', 'Unknown key "allowLiveChain"'],
  ['- jobs\n', `${CONFIG}:1: Expected a mapping`],
  ['jobs: [\n', `${CONFIG}:1: Broken YAML`],
  ['jobs: 1\n---\njobs: 2\n', `${CONFIG}:3: A config file holds one document`],
])('refuses %j', async (text, message) => {
  const { code, stderr } = await cli(['run'], tempProject({ [CONFIG]: text }));
  expect(stderr).toContain(message);
  expect(code).toBe(2);
});

test('refuses to choose between two files, unless one is named', async () => {
  const project = tempProject({
    [CONFIG]: '',
    'aa-devnet.config.json': '{ "failOnSkip": true }',
    'scenarios/a.yaml': skipped,
  });
  expect((await cli(['run'], project)).stderr).toContain('There are two config files');
  expect((await cli(['run', '--config', 'aa-devnet.config.json'], project)).code).toBe(1);
});

test('tells paths from names', () => {
  const { cwd } = tempProject({
    [CONFIG]: 'network: solo\nnodeBinary: bin/node\nstepTimeout: 5s\n',
  });
  expect(loadProjectConfig(join(cwd, CONFIG))).toMatchObject({
    network: 'solo',
    nodeBinary: join(cwd, 'bin', 'node'),
    stepTimeout: 5000,
  });
});

test("a backend's defaults apply only where they fit the flags", () => {
  const config = { backend: 'docker', image: 'mine', runtime: '/mine.wasm' };
  expect(withBackendDefaults({}, config)).toEqual(config);
  expect(withBackendDefaults({ backend: 'embedded' }, config)).toEqual({
    backend: 'embedded',
    runtime: '/mine.wasm',
  });
  expect(withBackendDefaults({ fork: 'ws://127.0.0.1:1' }, config)).toEqual({
    fork: 'ws://127.0.0.1:1',
  });
});

test("a config's chain spec is for nodes, unless the config names the embedded backend", () => {
  const spec = { chainSpec: '/spec.json' };
  expect(withBackendDefaults({}, spec)).toEqual({});
  expect(withBackendDefaults({ backend: 'binary' }, spec)).toMatchObject(spec);
  expect(withBackendDefaults({}, { ...spec, backend: 'embedded' })).toMatchObject(spec);
});
