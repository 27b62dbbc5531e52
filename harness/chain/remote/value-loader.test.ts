import { ValueLoader } from './value-loader';
import { blake2_256 } from '../../base/hash';
import { keyBytes, toKey } from '../../executor/key';
import { withLoading } from '../../executor/node-source';
import { OverlayState } from '../../executor/overlay-state';
import { State } from '../../executor/state';

const ITEM = 'ab'.repeat(32);
const CHILD = 'c0de';

/** Few enough keys that they meet again, and more than a page of them. */
function change(step) {
  const [key = 0, kind = 0] = blake2_256(Uint8Array.of(step, step >> 8));
  const child = kind % 4 === 0 ? CHILD : undefined;
  const value = kind % 3 === 0 ? undefined : Uint8Array.of(step);
  return [ITEM + toKey(Uint8Array.of(key)), value, 1, child];
}

test('changes on top of a loaded state read as the same changes to that state do', async () => {
  let base = State.EMPTY;
  for (let step = 0; step < 600; step++) base = base.with(...change(step));
  const loader = new ValueLoader({
    value: async (key, childId) => base.get(toKey(key), childId && toKey(childId)),
    keys: async ({ prefix, count, after, childId }) =>
      [...base.keys(toKey(prefix), after && `${toKey(after)}00`, childId && toKey(childId))]
        .slice(0, count)
        .map(keyBytes),
  });
  expect([...base.keys(ITEM)].length).toBeGreaterThan(100);

  let [plain, overlay] = [base, new OverlayState(loader)];
  for (let step = 600; step < 900; step++) {
    [plain, overlay] = [plain, overlay].map((state) => state.with(...change(step)));
    const [key, , , child] = change(step + 1000);
    const read = (state) => [
      state.get(key, child),
      state.nextKey(key, child),
      [...state.keys(ITEM, ITEM, child)].join(),
    ];
    expect(await withLoading(() => read(overlay))).toEqual(read(plain));
  }
});
