// The line numbers are those of src/lib.rs.

import { cpSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { startDevnet } from '../../harness';
import { summariseCoverage } from '../../harness/coverage/summary';
import { logsOf, type TraceFrame } from '../../harness/trace/call-trace';
import { describeTrap } from '../../harness/trace/describe-trap';
import { renderTrace } from '../../harness/trace/render-trace';
import { tempProject } from '../cli/helpers';
import { Sample } from '../coverage-sample/rig';

const faulty = Sample.forEachTest(join(__dirname, 'built', 'faulty.contract'), [10]);
const SOURCE = 'test/panic-sample/src';

async function rootOf(message: string, args: unknown[]) {
  const { roots } = await (await faulty.query(message, args)).trace();
  return roots[0]!;
}

const places = ({ stack = [] }: TraceFrame) => stack.map((each) => `${each.function}:${each.line}`);

describe('a panic', () => {
  test.each([
    ['add', [255], 'attempt to add with overflow', ['add:46']],
    ['share', [1, 0], 'attempt to divide by zero', ['split:2', 'share:57']],
    ['sum', [[1, null]], 'an item is missing', ['sum:69']],
    [
      'quarter',
      [12],
      'assertion `left != right` failed\n  left: 6\n right: 6',
      ['halve:25', 'quarter:82'],
    ],
    ['refuse', ['not\ntoday, <b>Zoë</b>'], 'not\ntoday, <b>Zoë</b>', ['refuse:92']],
    ['recurse', [2], 'the bottom', ['descend:33', 'descend:34', 'descend:34', 'recurse:97']],
  ])('in %s has its text and its call stack', async (message, args, text, stack) => {
    const root = await rootOf(message, args);
    expect([root.panic, places(root)]).toEqual([text, stack]);
  });

  test('is drawn with its source', async () => {
    const lines = renderTrace({ roots: [await rootOf('share', [1, 0])] }, { focus: true });
    expect(lines.map((line) => line.replace(/\[.*?\]/, '[…]'))).toEqual([
      'first.share(amount: 1, parts: 0) […] ✗ panicked: attempt to divide by zero',
      '├─ read self: { total: 10 }',
      `└─ at split (${SOURCE}/shares.rs:2:17)`,
      '     2 │ let share = amount / parts;',
      `   at share (${SOURCE}/lib.rs:57:25)`,
      '     57 │ let share = crate::shares::split(',
    ]);
  });

  test('in a deep recursion is folded', async () => {
    const lines = renderTrace({ roots: [await rootOf('recurse', [300])] });
    expect(lines).toContain(`   at descend (${SOURCE}/lib.rs:34:9), 300 times`);
  });

  test('in a library names that, and the line that called it', async () => {
    const root = await rootOf('power', [3]);
    expect(root.stack).toMatchObject([
      { file: expect.stringMatching(/^core\/src\/num\//) },
      { function: 'power', line: 118 },
    ]);
    expect(describeTrap(root)).toMatch(/overflow \(.*lib\.rs:118\)$/);
  });

  test("after a callee's names both", async () => {
    const root = await rootOf('relay', [faulty.addresses.second, 255]);
    expect(places(root)).toEqual(['relay:112']);
    expect(describeTrap(root)).toBe(
      `panicked: encountered error while calling Faulty::add: ReturnError(CalleeTrapped) (${SOURCE}/lib.rs:112), ` +
        `after second.add panicked: attempt to add with overflow (${SOURCE}/lib.rs:46)`,
    );
  });

  test("cannot be forged by a panic's text or drawn over the terminal", async () => {
    const root = await rootOf('refuse', ['panicked at x.rs:1:1:\n\u001b[2J']);
    expect(places(root)).toEqual(['refuse:92']);
    expect(renderTrace({ roots: [root] }).join()).not.toContain('\u001b');
  });

  test('in a batch is explained too', async () => {
    const { roots } = await (await faulty.batch(['add', [1]], ['add', [255]])).trace();
    expect(roots.map(({ panic }) => panic)).toEqual([undefined, 'attempt to add with overflow']);
  });

  test.each([
    [
      'our build',
      'built',
      ['faulty.coverage'],
      /Run `aa-devnet build .+ --out-dir .+built` to see/,
    ],
    [
      "another tool's",
      'target/ink',
      ['faulty.coverage', 'manifest.json'],
      /Another tool built this bundle/,
    ],
    [
      "a stranger's",
      'built',
      ['faulty.coverage', '../Cargo.toml'],
      /Only a build from its source can show/,
    ],
  ])(
    'without a coverage build, %s gets advice that applies',
    async (_whose, folder, missing, advice) => {
      const { cwd: crate } = tempProject();
      cpSync(__dirname, crate, { recursive: true });
      const cwd = join(crate, folder);
      mkdirSync(dirname(cwd), { recursive: true });
      renameSync(join(crate, 'built'), cwd);
      for (const file of missing) rmSync(join(cwd, file));
      const devnet = await startDevnet();
      try {
        await devnet.deploy('faulty', {
          bundle: join(cwd, 'faulty.contract'),
          constructor: 'new',
          args: [10],
        });
        const outcome = await devnet.call('faulty.add', { args: [255] });
        expect(outcome.reason).toBe('faulty.add panicked');
        expect(renderTrace(await outcome.trace()).at(-1)).toMatch(advice);
      } finally {
        await devnet.close();
      }
    },
  );
});

test('a trap in a host call has the line of that call', async () => {
  const root = await rootOf('relay', [faulty.addresses.first, 1]);
  expect(describeTrap(root)).toBe(`trapped with ReentranceDenied (${SOURCE}/lib.rs:112)`);
});

test('debug_println! shows in its place, also if it makes host calls of its own', async () => {
  const root = await rootOf('log', ['hello']);
  expect(renderTrace({ roots: [root] }).slice(1)).toEqual([
    '├─ read self: { total: 10 }',
    expect.stringMatching(/^├─ debug: hello in block \d+$/),
    '├─ balance',
    '├─ debug: total: 0',
    '└─ write self = { total: 0 }',
  ]);
  expect(logsOf(root).at(-1)).toEqual({ contract: 'first', text: 'total: 0\n' });
  expect(faulty.coverage.data().problems).toEqual({});
});

describe('coverage', () => {
  const fileOf = () =>
    summariseCoverage(faulty.coverage.data()).files.find(({ path }) => path.endsWith('lib.rs'))!;
  const within = (from: number, to: number) => (line: number) => from <= line && line <= to;
  const lines = (from: number, to: number) =>
    Object.fromEntries(
      fileOf()
        .lines.filter(({ line }) => within(from, to)(line))
        .map(({ line, hits }) => [line, hits]),
    );
  const branches = (from: number, to: number) =>
    fileOf()
      .branches.filter(({ start }) => within(from, to)(start.line))
      .map(({ hits }) => hits);

  test('ends at an overflow', async () => {
    await faulty.query('add', [255]);
    expect(lines(45, 53)).toEqual({ 45: 1, 46: 1, 47: 0, 48: 0, 49: 0, 51: 0, 53: 0 });
    expect(branches(45, 53)).toEqual([[0, 0]]);
    await faulty.query('add', [1]);
    expect(lines(45, 53)).toEqual({ 45: 2, 46: 2, 47: 1, 48: 1, 49: 0, 51: 1, 53: 1 });
  });

  test("ends in each caller too, after the call's arguments", async () => {
    await faulty.query('share', [1, 0]);
    expect(lines(56, 62)).toEqual({ 56: 1, 57: 1, 58: 1, 59: 1, 60: 1, 61: 0, 62: 0 });
  });

  test('is exact wherever a loop panics', async () => {
    const runs = [[null], [1, null], [20, null], [20, 1, 30, null, 5], [], [3, 40]];
    const expected = { calls: 0, reads: 0, large: 0, small: 0, ends: 0 };
    for (const items of runs) {
      await faulty.query('sum', [items]);
      const stop = items.indexOf(null);
      const read = (stop < 0 ? items : items.slice(0, stop)) as number[];
      expected.calls++;
      expected.reads += read.length + Number(stop >= 0);
      expected.large += read.filter((item) => item > 10).length;
      expected.small += read.filter((item) => item <= 10).length;
      expected.ends += Number(stop < 0);
      const { calls, reads, large, small, ends } = expected;
      expect(lines(65, 78)).toMatchObject({
        ...{ 66: calls, 68: reads + ends, 69: reads, 70: large + small },
        ...{ 71: large, 73: small, 75: large + small, 77: ends },
      });
      expect(branches(65, 78)).toEqual([
        [reads, ends],
        [large, small],
      ]);
    }
  });

  test('keeps an earlier call of a function in which an assertion then fails', async () => {
    await faulty.query('quarter', [12]);
    expect(lines(25, 29)).toMatchObject({ 25: 2, 26: 1, 27: 0, 29: 1 });
    expect(branches(81, 88)).toEqual([
      [1, 0],
      [0, 0],
      [0, 0],
      [0, 0],
    ]);
    expect(lines(83, 87)).toEqual({ 83: 0, 84: 0, 85: 0, 86: 0, 87: 0 });
  });

  test.each([
    [
      8,
      [
        [1, 0],
        [1, 0],
        [1, 0],
        [1, 0],
      ],
    ],
    [
      1,
      [
        [0, 1],
        [0, 0],
        [0, 0],
        [0, 0],
      ],
    ],
    [
      2,
      [
        [1, 0],
        [0, 1],
        [0, 0],
        [0, 0],
      ],
    ],
    [
      4000,
      [
        [1, 0],
        [1, 0],
        [0, 1],
        [0, 0],
      ],
    ],
    [
      1000,
      [
        [1, 0],
        [1, 0],
        [1, 0],
        [0, 1],
      ],
    ],
  ])('has both sides of each `?`: quarter(%d)', async (value, expected) => {
    await faulty.query('quarter', [value]);
    expect(branches(81, 88)).toEqual(expected);
  });
});
