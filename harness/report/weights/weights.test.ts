import { join } from 'node:path';
import fc from 'fast-check';
import { tempProject } from '../../../test/cli/helpers';
import { reportOf, scenarioResult, stepResult } from '../../../test/results';
import type { TraceFrame } from '../../trace/call-trace';
import { spreadOf, weightsByMessage } from './by-message';
import { weightByPhase } from './by-phase';
import { compareSnapshots, isWithin } from './compare';
import { snapshotOf } from './snapshot';
import { readSnapshot, writeSnapshot } from './snapshot-file';

test.each([
  [1000n, 1020n, 2, true],
  [1000n, 1021n, 2, false],
  [1000n, 979n, 2, false],
  [-1000n, -1020n, 2, true],
  [0n, 1n, 100, false],
  [10n ** 30n, 10n ** 30n + 1n, 0, false],
])('from %s to %s is within %s%%: %s', (before, now, percent, expected) => {
  expect(isWithin(before, now, percent)).toBe(expected);
});

test('the median is of the sorted values', () => {
  expect(spreadOf([100n, 9n, 20n])).toEqual({ min: 9n, median: 20n, max: 100n });
  expect(spreadOf([40n, -10n, 10n, 20n])).toEqual({ min: -10n, median: 15n, max: 40n });
});

test('an operation is listed under its calls, each named once', () => {
  const steps = [stepResult({ kind: 'op', message: 'transfer + counter.add + transfer' })];
  expect(weightsByMessage(reportOf([scenarioResult({ steps })]))).toMatchObject([
    { message: 'op transfer ×2 + counter.add', count: 1 },
  ]);
});

test('a snapshot file gives back every step, whatever the names', () => {
  const file = join(tempProject().cwd, 'weights.json');
  const name = fc.oneof(fc.constantFrom('a', 'a #2', '1', '__proto__', '"\n'), fc.string());
  const step = fc
    .record({ label: name, storageDeposit: fc.bigInt(-(2n ** 100n), 2n ** 100n).map(String) })
    .map(stepResult);
  const scenario = fc.record({ name, steps: fc.array(step, { maxLength: 4 }) }).map(scenarioResult);
  const holds = fc.property(fc.array(scenario, { maxLength: 4 }), (results) => {
    const snapshot = snapshotOf(reportOf(results));
    writeSnapshot(file, snapshot);
    expect(readSnapshot(file)).toHaveLength(results.flatMap(({ steps }) => steps).length);
    expect(compareSnapshots(readSnapshot(file), snapshot, 0)).toEqual([]);
  });
  fc.assert(holds, { seed: 1, numRuns: 50 });
});

test("a bundle's ref time is that of its phases and the EntryPoint's own", () => {
  const frame = (refTime: number, own: Partial<TraceFrame>): TraceFrame => ({
    ...{ type: 'frame', kind: 'call', contract: 'c', message: 'm', args: {}, outcome: 'succeeded' },
    ...{ refTime: String(refTime), refTimeLimit: '0', items: [], ...own },
  });
  const items = [
    frame(10, { phase: 'validation', operation: 0, items: [frame(8, {})] }),
    frame(15, { phase: 'validation', operation: 1 }),
    frame(40, { items: [frame(30, { phase: 'execution', operation: 1 })] }),
  ];
  const trace = { roots: [frame(100, { items })] };
  const step = (status: 'succeeded' | 'rejected') =>
    stepResult({ trace, operations: [{ label: 'a', status }] });
  expect(weightByPhase([step('succeeded'), step('rejected')])).toEqual({
    operations: 2,
    total: 100n,
    parts: new Map([
      ['entryPoint', 45n],
      ['validation', 25n],
      ['execution', 30n],
    ]),
  });
});
