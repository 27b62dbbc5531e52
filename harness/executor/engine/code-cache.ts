/**
 * What was made from each of the codes that were last used. A code is recognised by its bytes:
 * comparing them costs far less than hashing them, and a cheat can put any code under a hash.
 */
export class CodeCache<Result> {
  readonly #byLength = new Map<number, { code: Uint8Array; result: Result; lastUse: number }[]>();
  #size = 0;
  #uses = 0;

  constructor(private readonly capacity: number) {}

  get size(): number {
    return this.#size;
  }

  /** `code` may be a view. `make` gets a copy that it can keep. */
  get(code: Uint8Array, make: (code: Uint8Array) => Result): Result {
    const known = this.#byLength
      .get(code.length)
      ?.find((entry) => Buffer.compare(entry.code, code) === 0);
    if (known) {
      known.lastUse = this.#uses++;
      return known.result;
    }
    const copy = code.slice();
    const entry = { code: copy, result: make(copy), lastUse: this.#uses++ };
    if (this.#size === this.capacity) this.#dropOldest();
    this.#byLength.set(code.length, [entry, ...(this.#byLength.get(code.length) ?? [])]);
    this.#size++;
    return entry.result;
  }

  #dropOldest(): void {
    const oldest = [...this.#byLength.values()]
      .flat()
      .reduce((a, b) => (a.lastUse < b.lastUse ? a : b));
    const { length } = oldest.code;
    const others = this.#byLength.get(length)?.filter((entry) => entry !== oldest) ?? [];
    if (others.length > 0) this.#byLength.set(length, others);
    else this.#byLength.delete(length);
    this.#size--;
  }
}
