// No scenario stays green when one of its expectations is made false, or loses the step that it
// rests on. FALSIFY_RUNS=1000 searches further.

import fc from 'fast-check';
import { dirname } from 'node:path';
import { packageFile } from '../../harness/base/package-files';
import { loadSuite } from '../../harness/scenario';
import { toPlain } from '../../harness/scenario/load/tree';
import { falsehoods, type Written } from './falsehoods';
import { useRunner } from './runner';

const SEED = 4337;
const RUNS = Number(process.env.FALSIFY_RUNS ?? 40);

const { play, expectPass } = useRunner();

async function expectRed(document: Written, what: string, kinds = ['expectation']) {
  const { failure, status } = await play(JSON.stringify(document));
  expect({ what, kind: failure?.kind ?? status, message: failure?.message }).toMatchObject({
    what,
    kind: expect.stringMatching(kinds.join('|')),
  });
}

test('a shipped scenario fails when any one expectation is made false', async () => {
  // These are slow: a pairing check takes seconds.
  const quick = loadSuite([packageFile('scenarios')]).filter(
    ({ dependencies: [path] }) => !/aggregation|reputation/.test(dirname(path!)),
  );
  const all = quick.flatMap((entry) => {
    if ('fault' in entry) throw new Error(entry.fault.message);
    // What it includes is part of the tree by now.
    const document = { ...(toPlain(entry.scenario.tree) as Written), include: [] };
    return falsehoods(document).map((each) => ({ ...each, what: `${entry.name}: ${each.what}` }));
  });
  expect(all.length).toBeGreaterThan(500);
  const indices = fc.shuffledSubarray([...all.keys()], { minLength: Math.min(RUNS, all.length) });
  for (const index of fc.sample(indices, { seed: SEED, numRuns: 1 })[0]!.slice(0, RUNS)) {
    const { make, what, mayBeRefused } = all[index]!;
    await expectRed(make(), what, mayBeRefused ? ['expectation', 'input'] : ['expectation']);
  }
}, 1_800_000);

/** Each way to add to a counter and pay zoe, and to have that judged. */
const WAYS = ['call', 'op', 'direct', 'bundled', 'bundled by another', 'loop', 'undone'] as const;

const plan = fc.array(
  fc.record({ way: fc.constantFrom(...WAYS), amount: fc.integer({ min: 1, max: 9 }) }),
  { minLength: 2, maxLength: 4 },
);

/** A true scenario, in which a later expectation rests on every step but those that only judge. */
function scenarioOf(actions: { way: (typeof WAYS)[number]; amount: number }[]) {
  let [count, paid] = [0, 1];
  const steps = actions.flatMap(({ way, amount }, index): Written[] => {
    const add = { call: 'counter.add', args: [amount] };
    const name = `a${index}`;
    if (way === 'undone') return [{ snapshot: name }, add, { restore: name }];
    count += way === 'loop' ? 2 * amount : amount;
    if (way === 'loop') return [{ repeat: 2, steps: [add] }];
    const events = [{ 'counter.Counted': { count } }];
    if (way === 'call') return [{ ...add, expect: { events } }];
    paid += amount;
    const op = { op: 'wallet', calls: [add, { transfer: 'zoe', value: `${amount} UNIT` }] };
    const effects = { events, changes: { balance: { zoe: `${amount} UNIT` } } };
    if (way === 'op') return [{ ...op, expect: effects }];
    if (way === 'direct') return [{ ...op, via: 'entryPoint', expect: effects }];
    const held = { ...op, hold: true, as: name };
    const judge = {
      bundle: way === 'bundled' ? 'now' : 'none',
      expect: { ops: { [name]: effects } },
    };
    const pooled = { check: { pool: 0 } };
    return way === 'bundled' ? [held, judge, pooled] : [held, { op: 'wallet' }, judge];
  });
  steps.push(
    { query: 'counter.get', expect: { returns: count } },
    { check: { balance: { zoe: `${paid} UNIT` } } },
  );
  const isUndone = (index: number) => 'restore' in (steps[index + 1] ?? {});
  const restedOn = [...steps.keys()].filter((index) => {
    const step = steps[index]!;
    return !('check' in step || 'query' in step || step.bundle === 'none' || isUndone(index));
  });
  const document = {
    keys: { zoe: { balance: '1 UNIT' } },
    contracts: { counter: { fixture: 'counter' } },
    accounts: { wallet: { kind: 'simple', balance: '99 UNIT', deposit: '9 UNIT', deployed: true } },
    steps,
  };
  return { document, restedOn };
}

test(
  'a generated scenario passes, and fails with a false expectation or without a step',
  () =>
    fc.assert(
      fc.asyncProperty(plan, fc.infiniteStream(fc.noBias(fc.nat())), async (actions, draws) => {
        const { document, restedOn } = scenarioOf(actions);
        expect((await expectPass(JSON.stringify(document))).warnings).toBeUndefined();
        const pick = <Item>(items: Item[]) => items[draws.next().value % items.length]!;
        for (let round = 0; round < 3; round++) {
          const { make, what, mayBeRefused } = pick(falsehoods(document));
          await expectRed(make(), what, mayBeRefused ? ['expectation', 'input'] : ['expectation']);
          const gone = pick(restedOn);
          const without = { ...document, steps: document.steps.toSpliced(gone, 1) };
          await expectRed(without, `without step ${gone}`, ['expectation', 'input']);
        }
      }),
      { seed: SEED, numRuns: Math.ceil(RUNS / 5), endOnFailure: true },
    ),
  1_800_000,
);
