// A timer cannot fire while synchronous work runs, so such work looks its deadline up here.

const open = new Set<{ at: number }>();

/** Makes a deadline, by `performance.now()`, known for as long as `work` takes. */
export async function withDeadline<Result>(
  at: number,
  work: () => Promise<Result>,
): Promise<Result> {
  const deadline = { at };
  open.add(deadline);
  try {
    return await work();
  } finally {
    open.delete(deadline);
  }
}

/** When nobody will be waiting any more. With several scenarios at once, that is the last one's. */
export function lastDeadline(): number {
  let last = open.size === 0 ? Infinity : -Infinity;
  for (const { at } of open) last = Math.max(last, at);
  return last;
}
