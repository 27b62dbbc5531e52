import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync } from 'node:fs';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { packageFile } from '../../harness/base/package-files';
import { packageFile } from '../../harness/base/package-files';
import { cli, spawnCli, startCli, tempProject, timeless } from './helpers';
import { counting, ENDLESS, sponsored, statuses } from './samples';

const mixed = tempProject({
  'scenarios/a.yaml': `${counting('Adds two')}---\n${counting('Adds three', { amount: 3, tag: 'odd' })}`,
  'scenarios/b.yaml': counting('Expects too much', { expected: 5 }),
  'scenarios/c.yaml': `${counting('Is put off')}skip: Not yet\n`,
  'scenarios/d.yaml': counting('Comes last'),
});

describe('the verdict', () => {
  test('is exit code 0 when all pass', async () => {
    const { code, stdout, stderr } = await cli(['run', 'scenarios/a.yaml'], mixed);
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(timeless(stdout)).toMatchInlineSnapshot(`
     "scenarios/a.yaml
       ✓ Adds two (time)
       ✓ Adds three (time)

     2 passed (2 scenarios, time)
     "
    `);
  });

  test('is 1 when an expectation fails, with its place, its source and both values', async () => {
    const { code, stdout } = await cli(['run'], mixed);
    expect(code).toBe(1);
    expect(timeless(stdout)).toMatch(/3 passed, 1 failed, 1 skipped \(5 scenarios, time\)\n$/);
    expect(timeless(stdout).replace(/\[[\d.]+[MG]\]/g, '[weight]')).toMatchSnapshot();
  });

  test('gives the decoded reason of an operation that reverts', async () => {
    const project = tempProject({ 'scenarios/a.yaml': sponsored('Sends too much', 101) });
    const { code, stdout } = await cli(['run'], project);
    expect(code).toBe(1);
    expect(stdout).toContain('scenarios/a.yaml:11');
    expect(stdout).toMatch(/reason +token.transfer reverted: InsufficientBalance/);
  });

  test('is 2 for a bad file, while the good ones still run', async () => {
    const project = tempProject({
      'scenarios/a.yaml': counting('Misspelt').replace('returns', 'retuns'),
      'scenarios/b.yaml': counting('Wrong', { expected: 1 }),
    });
    const { code, stdout } = await cli(['run'], project);
    expect(code).toBe(2);
    expect(stdout).toContain('scenarios/a.yaml:9: Unknown key "retuns"');
    expect(stdout).toContain('Did you mean "returns"?');
    expect(stdout).toContain('scenarios/b.yaml:9');
  });

  test('is 3 when a signer module ends the process with 0', async () => {
    const bundle = JSON.stringify(packageFile('fixtures', 'simple_account.contract'));
    const project = tempProject({
      'scenarios/a.yaml': `accounts: { w: { bundle: ${bundle}, signer: ../quit.js } }`,
      'quit.js': 'process.exit(0);',
    });
    const { code, stderr } = await spawnCli(['run'], project).done;
    expect([code, stderr]).toEqual([3, expect.stringContaining('ended before it was done')]);
  });

  test('is 3 when the chain cannot start, and the reports say so', async () => {
    const args = ['--backend', 'binary', '--node-binary', './no-node', '--report-dir', 'out'];
    const { code, stderr } = await cli(['run', ...args], mixed);
    expect(code).toBe(3);
    expect(stderr).toMatch(/^error: .*no-node/);
    const report = JSON.parse(mixed.read('out/report.json'));
    expect(report).toMatchObject({ passed: 0, skipped: 5, error: { kind: 'environment' } });
    expect(mixed.read('out/junit.xml')).toContain('<error type="environment"');
  });

  test('is 1 for a skip with --fail-on-skip', async () => {
    expect((await cli(['run', 'scenarios/c.yaml'], mixed)).code).toBe(0);
    expect((await cli(['run', 'scenarios/c.yaml', '--fail-on-skip'], mixed)).code).toBe(1);
  });

  test.each([
    ['--scenario-timeout', '300ms', 'The scenario took longer than 0.3 s'],
    ['--step-timeout', '1ms', 'The step took longer than 0.001 s'],
  ])('is 1 past %s', async (flag, time, message) => {
    const { code, stdout } = await cli(
      ['run', flag, time],
      tempProject({ 'scenarios/a.yaml': ENDLESS }),
    );
    expect(stdout).toContain(message);
    expect(code).toBe(1);
  });
});

test.each([
  [[], 'Expected a command'],
  [['rn'], 'Unknown command\nhint: Did you mean run?'],
  [['run', '--jbos', '2'], 'Did you mean "--jobs"?'],
  [['run', 'nowhere'], 'there is no file or folder nowhere'],
  [['run', '--grep', 'nothing like it'], 'No scenario found with "nothing like it"'],
  [['run', '--tag', 'od'], 'Did you mean "odd"?'],
  [['run', '--runtime', 'package.json'], "package.json: Expected a runtime's Wasm"],
  [['run', '--grep'], 'Not enough arguments following: grep'],
  [['run', '--jobs', '0'], '--jobs: Expected a number of jobs, found "0"'],
  [['run', '--jobs', '1', '--jobs', '2'], '--jobs is given more than once'],
  [['run', '--shard', '0/2'], 'I goes from 1 to N'],
  [['run', '--shard', '3/2'], 'I goes from 1 to N'],
  [['run', '--min-coverage', '101'], 'Expected a percentage'],
  [['run', '--min-coverage', '90', '--no-coverage'], 'cannot be used together'],
  [['run', '--step-timeout', '30'], 'Give it a unit'],
  [['run', '--step-timeout', '0'], 'longer than 0'],
  [['run', '--backend', 'dokcer'], 'Did you mean "docker"?'],
  [['run', '--runtime', 'none.wasm'], 'There is no file none.wasm'],
  [['run', '--report-dir', 'package.json'], 'Cannot write in package.json'],
  [['run', '--config', 'none.yaml'], 'There is no file'],
  [['run', '--fail-on-skip=yes'], '--fail-on-skip: Expected true or false, found "yes"'],
  [['run', '--engine', 'bth'], '--engine: Expected auto or interpreter or both, found "bth"'],
  [['run', '--zombienet-provider=nativ'], 'Did you mean "native"?'],
  [['up', '--bundling', 'a"b'], '--bundling: Expected auto or manual, found'],
  [['run', '--no-backend'], '--backend takes a value'],
  [['run', ''], 'Expected a scenario file or a folder'],
  [['weights'], 'Expected weights write'],
])('bad usage %j exits 2 without a stack trace', async (args, message) => {
  const { code, stderr } = await cli(args, mixed);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/\n +at |was not expected/);
  expect(code).toBe(2);
});

describe('choosing', () => {
  const run = async (...args: string[]) =>
    statuses((await cli(['run', '--json', ...args], mixed)).stdout);

  test('--grep and --tag both have to match, and a path may follow a tag', async () => {
    expect(await run('--grep', 'ADDS', '--tag', 'odd', 'scenarios')).toEqual({
      'Adds three': 'passed',
    });
  });

  test('paths may follow --', async () => {
    expect(await run('--', 'scenarios/c.yaml')).toEqual({ 'Is put off': 'skipped' });
  });

  test('--bail skips what follows a failure', async () => {
    expect(await run('--bail')).toMatchObject({
      'Adds three': 'passed',
      'Expects too much': 'failed',
      'Comes last': 'skipped',
    });
  });
});

describe('output', () => {
  test('--json is report.json, with the weight of each step', async () => {
    const { stdout, stderr } = await cli(
      ['run', 'scenarios/b.yaml', '--json', '--report-dir', 'json'],
      mixed,
    );
    expect(stdout).toBe(mixed.read('json/report.json'));
    const weight = {
      refTime: expect.stringMatching(/^[1-9]\d+$/),
      proofSize: expect.stringMatching(/^[1-9]\d+$/),
    };
    const steps = [
      { line: 6, status: 'passed', weight },
      { line: 8, status: 'failed', weight },
    ];
    expect(JSON.parse(stdout)).toMatchObject({
      version: 1,
      passed: 0,
      failed: 1,
      skipped: 0,
      scenarios: [{ name: 'Expects too much', file: 'scenarios/b.yaml', status: 'failed', steps }],
    });
    expect(stderr).toContain('scenarios/b.yaml:9');
    expect(existsSync(join(mixed.cwd, 'json', 'lcov.info'))).toBe(false);
  });

  test('a run that finds nothing does not leave the last green report standing', async () => {
    await cli(['run', 'scenarios/c.yaml', '--report-dir', 'stale'], mixed);
    expect(mixed.read('stale/junit.xml')).toContain('errors="0"');
    await cli(['run', 'nowhere', '--report-dir', 'stale'], mixed);
    expect(mixed.read('stale/junit.xml')).toContain('errors="1"');
  });

  test("a name's control characters cannot drive the terminal", async () => {
    const project = tempProject({
      'scenarios/a.yaml': counting('\u001b[2J\rfake', { expected: 1 }),
    });
    const { stdout } = await cli(['run'], project);
    expect(stdout).toContain('\\u001b[2J\\u000dfake');
    expect(stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  });

  test('in GitHub Actions a failure is an annotation, with its path from the root', async () => {
    const env = { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: mixed.cwd };
    const { stdout } = await cli(['run', 'b.yaml'], { cwd: join(mixed.cwd, 'scenarios'), env });
    const commands = stdout.split('\n').filter((line) => line.startsWith('::'));
    expect(commands).toEqual([
      expect.stringMatching(
        /^::error file=scenarios\/b.yaml,line=9,title=Expects too much::.*expected {2}5%0A/,
      ),
    ]);
  });
});

describe('Ctrl-C', () => {
  const files = {
    'scenarios/a.yaml': counting('First'),
    'scenarios/b.yaml': ENDLESS,
    'scenarios/c.yaml': ENDLESS.replace('Long', 'Longer'),
  };

  test.each([
    ['in this process', startCli, '1'],
    ['in a real process with two jobs', spawnCli, '2'],
  ])('%s ends the run with its reports', async (_title, start, jobs) => {
    const project = tempProject(files);
    // With --bail, jobs take the scenarios in order, so the short one ends first.
    const running = start(['run', '--jobs', jobs, '--bail', '--report-dir', 'out'], project);
    await running.waitFor('✓ First');
    running.interrupt();
    const { code, stdout } = await running.done;
    expect(code).toBe(130);
    expect(stdout).toContain('Interrupted: 1 passed, 2 skipped');
    expect(JSON.parse(project.read('out/report.json'))).toMatchObject({
      interrupted: true,
      passed: 1,
    });
    expect(project.read('out/junit.xml')).toContain('<error type="interrupted"');
    expect(project.read('out/index.html')).toContain('The run was interrupted');
  });

  test('does not wait for nodes that are still starting, and leaves none behind', async () => {
    // This node never answers. Each holds a connection to us open for as long as it lives.
    const server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    const { port } = server.address() as AddressInfo;
    const project = tempProject({
      ...files,
      'node.js': `#!/usr/bin/env node\nrequire('net').connect(${port}, '127.0.0.1');`,
    });
    chmodSync(join(project.cwd, 'node.js'), 0o755);
    const running = spawnCli(
      ['run', '--jobs', '2', '--backend', 'binary', '--node-binary', './node.js'],
      project,
    );
    const ends: Promise<unknown>[] = [];
    await new Promise<void>((resolve) =>
      server.on(
        'connection',
        (socket) => ends.push(once(socket.resume(), 'close')) === 2 && resolve(),
      ),
    );
    server.close();
    running.interrupt();
    expect(await running.done).toMatchObject({
      code: 130,
      stdout: expect.stringContaining('Interrupted: 0 passed, 3 skipped'),
    });
    await Promise.all(ends);
  });
});

test('a real process keeps stdout for JSON, and loads only what a plain run uses', async () => {
  const project = tempProject({
    'scenarios/a.yaml': counting('Fails', { expected: 1 }),
    'spy.js': `process.on('exit', () => require('fs').writeFileSync('loaded', Object.keys(require.cache).join('\\n')));
      process.on('newListener', (name) => name === 'SIGHUP' && setImmediate(() => console.log('chatter')));`,
  });
  // From source, since a bundle does not show which of its modules were loaded.
  const preloads = ['-r', './spy.js', '-r', require.resolve('ts-node/register')];
  const args = [...preloads, packageFile('harness', 'cli', 'main.ts'), 'run', '--json'];
  const env = { ...process.env, TS_NODE_PROJECT: packageFile('tsconfig.json') };
  const {
    status: code,
    stdout,
    stderr,
  } = spawnSync(process.execPath, args, { cwd: project.cwd, env, encoding: 'utf8' });
  expect(code).toBe(1);
  expect(JSON.parse(stdout).failed).toBe(1);
  expect(stderr).toContain('chatter');
  const loaded = project.read('loaded').replaceAll('\\', '/').split('\n');
  expect(loaded).toContainEqual(expect.stringContaining('cli/run/command'));
  const unused =
    /node_modules\/(@polkadot|ws|dockerode|testcontainers|jiti)\/|report\/(html|junit|coverage|weights)|runner\/(jobs\/thread|watch)/;
  expect(loaded.filter((file) => unused.test(file))).toEqual([]);
});
