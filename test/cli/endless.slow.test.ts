import { setTimeout as sleep } from 'node:timers/promises';
import { spawnCli, tempProject } from './helpers';

/** What ends any runtime call. A run that reaches it was stopped by nothing else. */
const CALL_DEADLINE_MS = 30_000;

const project = (timeout) =>
  tempProject({
    'scenarios/a.yaml': `
name: First
accounts:
  looper: { kind: double, deployed: true }
steps: [{ check: { pool: 0 } }]
---
name: A loop in one frame, with all the weight there is
accounts:
  looper: { kind: double, deployed: true }
steps:
  - query: looper.run
    args: [[Loop]]
    limits: { refTime: 18000000000000000000 }
    timeout: ${timeout}
`,
  });

describe.each(['auto', 'interpreter'])('an endless loop under --engine %s', (engine) => {
  async function run(timeout, meanwhile = async () => {}) {
    const { cwd, read } = project(timeout);
    const running = spawnCli(['run', '--engine', engine, '--jobs', '1', '--report-dir', 'out'], {
      cwd,
    });
    await running.waitFor('✓ First');
    await meanwhile(running);
    const { code } = await running.done;
    const [, endless] = JSON.parse(read('out/report.json')).scenarios;
    expect(endless.durationMs).toBeLessThan(CALL_DEADLINE_MS);
    return { code, endless };
  }

  test('ends at its step’s deadline', async () => {
    const { code, endless } = await run('2s');
    expect(endless.failure).toMatchObject({
      kind: 'deadline',
      message: 'The step took longer than 2 s',
      line: 11,
    });
    expect(code).toBe(1);
  });

  test.each([
    ['in its first attempt', 500],
    ['in its second', 4000],
  ])('ends on Ctrl-C %s, with a report', async (_, delayMs) => {
    const { code, endless } = await run('10m', async (running) => {
      await sleep(delayMs);
      running.interrupt();
    });
    expect(endless.status).toBe('skipped');
    expect(code).toBe(130);
  });
});
