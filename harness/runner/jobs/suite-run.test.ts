import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { scenarioResult } from '../../../test/results';
import type { SuiteEntry } from '../../scenario';
import { INTERRUPTED } from '../../scenario/play/scenario-result';
import type { Job } from './job';
import { heavyFirst } from './schedule';
import { SuiteRun } from './suite-run';

interface Plan {
  turns: number;
  fails: boolean;
}

/** A job whose scenarios take as many turns of the event loop as their plans say. */
function plannedJob(id: number, plans: Plan[], bail: boolean, played: number[]): Job {
  let isAborted = false;
  return {
    start: async ({ queue, entryAt, send }) => {
      for (const position of queue.take(id)) {
        const { index } = entryAt(position);
        const { turns, fails } = plans[index]!;
        played.push(index);
        for (let turn = 0; turn <= turns && !isAborted; turn++) await nextTurn();
        if (bail && fails) queue.close();
        const ending = isAborted
          ? { skipReason: INTERRUPTED }
          : { status: fails ? ('failed' as const) : ('passed' as const) };
        send({ type: 'ended', position, result: scenarioResult({ index, ...ending }) });
      }
    },
    abort: () => void (isAborted = true),
    close: () => Promise.resolve(),
  };
}

async function play(plans: Plan[], count: number, bail: boolean) {
  const suite = plans.map((_, index) => ({ index, fault: {} }) as SuiteEntry);
  const [listed, played]: [number[], number[]] = [[], []];
  const jobs = Array.from({ length: count }, (_, at) => plannedJob(at + 1, plans, bail, played));
  const listener = {
    running: jest.fn(),
    ended: jest.fn(),
    result: ({ index }: { index: number }) => listed.push(index),
  };
  const schedule = bail || count === 1 ? suite : suite.toReversed();
  const { signal } = new AbortController();
  const outcome = await new SuiteRun(jobs, {
    suite,
    schedule,
    refs: [],
    bail,
    signal,
    listener,
  }).play();
  expect(new Set(played).size).toBe(played.length);
  return { ...outcome, listed };
}

test('any number of jobs, at any speeds, gives what one job gives', async () => {
  const plan = fc.record({ turns: fc.nat(6), fails: fc.nat(4).map((roll) => roll === 0) });
  const holds = fc.asyncProperty(
    fc.array(plan),
    fc.integer({ min: 2, max: 4 }),
    fc.boolean(),
    async (plans, count, bail) => {
      expect(await play(plans, count, bail)).toEqual(await play(plans, 1, bail));
    },
  );
  await fc.assert(holds, { seed: 1 });
});

test('heavy scenarios are taken first, and the others in order', () => {
  const step = { tree: {} };
  const suite = [1, 300, 2, 1, 900].map(
    (count, index) =>
      ({
        index,
        scenario: { declarations: [], program: [{ count, steps: [step] }] },
      }) as unknown as SuiteEntry,
  );
  expect(heavyFirst(suite, 2).map(({ index }) => index)).toEqual([4, 1, 0, 2, 3]);
});
