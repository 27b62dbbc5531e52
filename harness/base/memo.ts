/** A bounded cache for the results of a pure function. It forgets everything when it is full. */
export class Memo<Key, Result> {
  readonly #results = new Map<Key, Result>();

  constructor(private readonly capacity: number) {}

  get(key: Key, compute: () => Result): Result {
    const known = this.#results.get(key);
    if (known !== undefined) return known;
    if (this.#results.size >= this.capacity) this.#results.clear();
    const result = compute();
    this.#results.set(key, result);
    return result;
  }
}

/** The function, computed once for each object, and remembered for as long as the object lives. */
export function memoize<Key extends object, Result>(
  compute: (key: Key) => Result,
): (key: Key) => Result {
  const results = new WeakMap<Key, Result>();
  return (key) => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as Result;
  };
}
