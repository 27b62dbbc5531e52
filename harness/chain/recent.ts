/** A cache that keeps what was used lately: at least `capacity` of it, and at most twice that. */
export class Recent<Key, Item> {
  #newer = new Map<Key, Item>();
  #older = new Map<Key, Item>();
  #size = 0;

  constructor(
    private readonly capacity: number,
    private readonly sizeOf: (item: Item) => number = () => 1,
  ) {}

  get(key: Key): Item | undefined {
    const item = this.#newer.get(key) ?? this.#older.get(key);
    if (item !== undefined) this.set(key, item);
    return item;
  }

  set(key: Key, item: Item): void {
    if (this.#newer.has(key)) return;
    if (this.#size >= this.capacity) {
      [this.#older, this.#newer, this.#size] = [this.#newer, new Map<Key, Item>(), 0];
    }
    this.#newer.set(key, item);
    this.#size += this.sizeOf(item);
  }
}
