import fc from 'fast-check';
import { fromHex, toHex } from '../base/bytes';
import { Execution } from './execution';
import { sourceOf, withLoading } from './node-source';
import { State } from './state';

// Few distinct bytes make keys share prefixes; long runs cross the node header's size steps.
const keys = fc
  .tuple(
    fc.constantFrom(0, 0, 0, 7, 8, 31, 32, 160),
    fc.array(fc.constantFrom('00', '01', '10', 'ff'), { maxLength: 3 }),
  )
  .map(([run, tail]) => 'ab'.repeat(run) + tail.join(''));
const values = fc
  .tuple(fc.constantFrom(0, 1, 32, 33, 100), fc.nat(3))
  .map(([length, byte]) => new Uint8Array(length).fill(byte));
const writes = fc.array(
  fc.record({
    key: keys,
    value: fc.option(values, { nil: undefined, freq: 3 }),
    child: fc.constantFrom(undefined, undefined, 'c1', 'c2'),
  }),
  { maxLength: 60, size: 'max' },
);
const versions = fc.constantFrom(0 as const, 1 as const);

const applied = (state, list, version) =>
  list.reduce((next, { key, value, child }) => next.with(key, value, version, child), state);

/** The last write of each key, if it left a value. */
const survivors = (list) =>
  [...new Map(list.map((write) => [`${write.child} ${write.key}`, write])).values()].filter(
    ({ value }) => value,
  );

test('known roots', () => {
  expect(toHex(State.EMPTY.rootHash())).toBe(
    '0x03170a2e7597b7b7e3d84c05391d139a62b157e78786d8c082f29dcf4c111314',
  );
});

test('a state behaves as a sorted map, and its root depends on nothing but its contents', () => {
  fc.assert(
    fc.property(writes, versions, keys, (list, version, probe) => {
      // Asking for the root after each write would expose a stale cached hash.
      const state = list.reduce((next, write) => {
        next.rootHash();
        return applied(next, [write], version);
      }, State.EMPTY);
      const model = survivors(list);
      expect(state.rootHash()).toEqual(applied(State.EMPTY, model.reverse(), version).rootHash());

      for (const { key, value, child } of model) expect(state.get(key, child)).toEqual(value);
      const inChild = model.filter(({ child }) => child === 'c1').map(({ key }) => key);
      inChild.sort();
      expect([...state.keys(probe, undefined, 'c1')]).toEqual(
        inChild.filter((key) => key.startsWith(probe)),
      );
      expect(state.nextKey(probe, 'c1')).toBe(inChild.find((key) => key > probe));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('later writes leave an earlier state as it was', () => {
  fc.assert(
    fc.property(writes, writes, (first, second) => {
      const early = applied(State.EMPTY, first, 1);
      const before = early.flatten();
      applied(early, second, 1).rootHash();
      expect(early.flatten()).toEqual(before);
    }),
    { seed: 1 },
  );
});

test('a lazy state fed by read proofs takes writes to the same root, and saves whole', async () => {
  await fc.assert(
    fc.asyncProperty(writes, writes, versions, async (first, second, version) => {
      const origin = applied(State.EMPTY, first, version);
      let fetched = sourceOf([]);
      const source = {
        get: (hash) => fetched.get(hash),
        load: async ({ key, childId }) => {
          const proof = origin.proof([toHex(key).slice(2)], childId && toHex(childId).slice(2));
          fetched = sourceOf(proof, fetched);
        },
      };
      const base = State.lazy(origin.rootHash(), source);
      const lazy = await withLoading(() => applied(base, second, version));
      const eager = applied(origin, second, version);
      expect(lazy.rootHash()).toEqual(eager.rootHash());

      const reopened = State.lazy(lazy.rootHash(), sourceOf(lazy.nodes(), source));
      expect(await withLoading(() => reopened.flatten())).toEqual(eager.flatten());
      expect(State.lazy(eager.rootHash(), sourceOf(eager.nodes())).flatten()).toEqual(
        eager.flatten(),
      );
    }),
    { seed: 1, numRuns: 150 },
  );
});

test('a source that lacks a node is an error, not an empty value', async () => {
  const root = State.EMPTY.with('00', fromHex('01'), 1).rootHash();
  const state = State.lazy(root, sourceOf([]));
  await expect(withLoading(() => state.get('00'))).rejects.toThrow(/lacks the data/);
});

test("a prefix's limit counts only the keys from before this block", () => {
  const one = fromHex('01');
  const committed = ['aa01', 'aa02', 'aa03', 'bb'].reduce((s, k) => s.with(k, one, 1), State.EMPTY);
  const execution = new Execution({ state: committed.with('aa09', one, 1), committed }, 1);
  expect(execution.clearPrefix('aa', 2)).toEqual({ complete: false, count: 2 });
  expect([...execution.state.keys('')]).toEqual(['aa03', 'bb']);
  expect(execution.clearPrefix('aa', Infinity)).toEqual({ complete: true, count: 3 });
});
