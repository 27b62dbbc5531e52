/** The results for those items on which `work` does not throw. If it throws on all, so does this. */
export function attemptEach<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Result,
  blame: 'first' | 'last' = 'last',
): [Result, ...Result[]] {
  const faults: unknown[] = [];
  const results = items.flatMap((item) => {
    try {
      return [work(item)];
    } catch (fault) {
      faults.push(fault);
      return [];
    }
  });
  if (results.length === 0) throw faults.at(blame === 'first' ? 0 : -1);
  return results as [Result, ...Result[]];
}
