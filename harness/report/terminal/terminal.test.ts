import fc from 'fast-check';
import { failureWith, reportOf } from '../../../test/results';
import { showDuration } from '../words';
import { ProgressLine } from './progress';
import { listFailures, listScenario } from './results';
import { PLAIN, Terminal } from './terminal';
import { stepTraces } from './trace';
import { weightTable } from './weights';

function terminalOn(isTTY: boolean, env: NodeJS.ProcessEnv = {}) {
  const written: string[] = [];
  return { written, terminal: new Terminal({ isTTY, write: (text) => written.push(text) }, env) };
}

test.each([
  [true, {}, true],
  [false, {}, false],
  [true, { NO_COLOR: '1' }, false],
  [true, { NO_COLOR: '' }, true],
  [true, { TERM: 'dumb' }, false],
  [false, { CI: 'true' }, false],
  [false, { FORCE_COLOR: '1' }, true],
  [true, { FORCE_COLOR: '0' }, false],
])('colour on a terminal: %s, with %j: %s', (isTTY, env, expected) => {
  expect(terminalOn(isTTY, env).terminal.palette.red('x') !== 'x').toBe(expected);
});

test("in GitHub Actions a user's line is not a workflow command", () => {
  const { terminal, written } = terminalOn(false, { GITHUB_ACTIONS: 'true' });
  terminal.print(['  ::add-mask::x', 'a ##[error]b', 'PSP22::transfer']);
  expect(written).toEqual(['  : :add-mask::x\na ## [error]b\nPSP22::transfer\n']);
});

test("no line holds a control character of a user's", () => {
  const unit = fc.constantFrom(...'a\n\r\t\0\x07\x1b\x9b\u202e');
  const holds = fc.property(fc.string({ unit }), (text) => {
    const result = failureWith(text);
    const lines = [
      ...listScenario(result, undefined, PLAIN),
      ...listScenario({ ...result, status: 'skipped', skipReason: text }, undefined, PLAIN),
      ...listFailures(reportOf([result]), PLAIN),
      ...stepTraces(result, PLAIN),
      ...weightTable(reportOf([result]), PLAIN),
    ];
    expect(lines.join('')).not.toMatch(/[\p{Cc}\u202e]/u);
  });
  fc.assert(holds, { seed: 1 });
});

test('durations read naturally', () => {
  expect([999, 1000, 59_960, 125_000].map(showDuration)).toEqual([
    '999 ms',
    '1.0 s',
    '1 min 0 s',
    '2 min 5 s',
  ]);
});

describe('progress', () => {
  beforeEach(() => void jest.useFakeTimers());
  afterEach(() => void jest.useRealTimers());

  test('is redrawn in place on a terminal, and leaves nothing', () => {
    const { terminal, written } = terminalOn(true, { NO_COLOR: '1' });
    const progress = new ProgressLine(terminal, 2);
    progress.running(0, 'Long', 12);
    jest.advanceTimersByTime(1000);
    expect(written.at(-1)).toContain('… 0 of 2 done after 1.0 s; running Long (12 steps)');
    expect(written.join('')).not.toContain('\n');
    progress.stop();
    jest.advanceTimersByTime(1000);
    expect(written.at(-1)).toBe('\r\x1b[2K');
  });

  test('is a plain line in a pipe, after half a minute of silence', () => {
    const { terminal, written } = terminalOn(false);
    const progress = new ProgressLine(terminal, 2);
    jest.advanceTimersByTime(20_000);
    progress.ended(0);
    progress.print(['done']);
    jest.advanceTimersByTime(31_000);
    progress.stop();
    expect(written).toEqual(['done\n', '… 1 of 2 done after 50.0 s\n']);
  });
});
