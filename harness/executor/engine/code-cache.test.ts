import { CodeCache } from './code-cache';

test('it tells codes apart by their bytes, and drops the one that was unused longest', () => {
  const cache = new CodeCache<number>(2);
  let made = 0;
  const get = (...bytes) => cache.get(Uint8Array.from(bytes), () => ++made);
  expect([get(1, 1), get(1, 2), get(1, 1), get(3)]).toEqual([1, 2, 1, 3]);
  expect(cache.size).toBe(2);
  expect([get(1, 1), get(3), get(1, 2)]).toEqual([1, 3, 4]);
});

test('it keeps a copy of a view', () => {
  const cache = new CodeCache<number>(2);
  const view = Uint8Array.of(1);
  cache.get(view, () => 1);
  view[0] = 2;
  expect(cache.get(view, () => 2)).toBe(2);
});
