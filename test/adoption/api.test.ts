// What the commands do, from a program.

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { packageFile } from '../../harness/base/package-files';
import { replayOperation, runSuite, serveDevnet, startRecording } from '../../harness/index';
import { useDevnet } from '../../harness/jest';
import { cli, tempProject } from '../cli/helpers';
import { counting, withoutTimes } from '../cli/samples';

describe('runSuite', () => {
  const project = tempProject({
    'a.yaml': counting('Passes', { tag: 'good' }),
    'b.yaml': counting('Fails', { expected: 9 }),
  });
  const paths = [project.cwd];

  test('gives the report and the exit code of `run`, on two threads too', async () => {
    const { code, stdout } = await cli(['run', '--json', project.cwd]);
    const names: string[] = [];
    const onResult = ({ name }) => names.push(name);
    const { report, exitCode } = await runSuite({ paths, jobs: 2, onResult });
    expect(withoutTimes(JSON.stringify(report))).toEqual(withoutTimes(stdout));
    expect([exitCode, code, names]).toEqual([1, 1, ['Passes', 'Fails']]);
  });

  test('holds coverage to a minimum, and writes the reports', async () => {
    const options = { paths, tags: ['good'], reportDir: join(project.cwd, 'out') };
    const { report, exitCode } = await runSuite({ ...options, minCoverage: 99.5 });
    expect([exitCode, report.scenarios.map(({ status }) => status)]).toEqual([1, ['passed']]);
    expect(project.read('out/junit.xml')).toContain('<failure type="coverage"');
  });

  test('ends on its signal, and passes on what the caller throws', async () => {
    const stop = new AbortController();
    const stopped = await runSuite({ paths, signal: stop.signal, onResult: () => stop.abort() });
    expect([stopped.exitCode, stopped.report.interrupted]).toEqual([130, true]);
    const onResult = () => JSON.parse('mine');
    await expect(runSuite({ paths, onResult })).rejects.toThrow(/mine/);
  });

  test.each([
    [{ job: 2 }, 'Unknown key "job"'],
    [{ jobs: 0 }, 'Expected a number of jobs'],
    [{ minCoverage: 101 }, 'Expected a percentage'],
    [{ devnet: { frok: '' } }, 'Unknown key "frok"'],
    [{ shard: { index: 3, count: 2 } }, 'Expected a shard'],
  ])('refuses %j', (options, message) =>
    expect(runSuite({ paths, ...options } as never)).rejects.toThrow(message),
  );
});

describe('with a devnet', () => {
  const devnet = useDevnet({
    async setUp(net) {
      await net.deploy('counter', { fixture: 'counter' });
      await net.addAccount('wallet', { kind: 'simple', deposit: '50 UNIT' });
    },
  });
  const calling = (message: string) => ({ calls: [{ call: `counter.${message}` }] });

  test('serveDevnet serves until it is closed, and then leaves the devnet as it was', async () => {
    const served = await serveDevnet(devnet);
    try {
      const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'eth_supportedEntryPoints' });
      const headers = { 'content-type': 'application/json' };
      const answer = await fetch(served.bundler, { method: 'POST', headers, body });
      expect(await answer.json()).toMatchObject({ result: [devnet.entryPoint] });
      expect(devnet.bundler.config.mode).toBe('auto');
      const port = new URL(served.bundler).port;
      await expect(serveDevnet(devnet, { bundlerPort: port })).rejects.toThrow(port);
    } finally {
      await served.close();
    }
    await expect(fetch(served.console)).rejects.toThrow();
    expect(devnet.bundler.config.mode).toBe('manual');
    await expect(devnet.op('wallet')).toSucceed();
  });

  test('a recording passes, and holds nothing from after its stop', async () => {
    const recording = await startRecording(devnet);
    await devnet.op('wallet', calling('increment'));
    recording.stop();
    await devnet.op('wallet', calling('increment'));
    const { cwd } = tempProject({ 'bug.yaml': await recording.scenarioFile() });
    const { report, exitCode } = await runSuite({ paths: [cwd] });
    const kinds = report.scenarios[0]!.steps.map(({ kind }) => kind);
    expect([exitCode, kinds]).toEqual([0, ['op', 'bundle']]);
  });

  test('replayOperation explains an operation that reverts', async () => {
    const state = await devnet.save();
    const { sent } = await devnet.op('wallet', { ...calling('decrement'), hold: true });
    const { hash, status, trace } = await replayOperation(sent!.op, { state });
    expect([hash, status]).toEqual([sent!.hash, 'reverted']);
    expect(JSON.stringify(trace)).toContain('Underflow');
  });
});

test('importing the package loads no server, runner or recorder', () => {
  const script = `require('./harness/index'); console.log(Object.keys(require.cache).join('\\n'))`;
  const loaded = execFileSync(process.execPath, ['-r', 'ts-node/register', '-e', script], {
    cwd: packageFile(),
    encoding: 'utf8',
  });
  expect(loaded).toContain('harness/api/index.ts');
  expect(loaded).not.toMatch(/harness\/(serve|runner|record|report)\//);
});
