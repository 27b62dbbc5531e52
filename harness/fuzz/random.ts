import { fromText } from '../base/bytes';
import { blake2_128 } from '../base/hash';

/** A seeded generator (sfc32). All of a search's choices come from one, so a seed repeats it. */
export class Random {
  readonly #state: Int32Array;

  constructor(seed: number | string) {
    this.#state = new Int32Array(Uint8Array.from(blake2_128(fromText(String(seed)))).buffer);
  }

  word(): number {
    const state = this.#state as Int32Array & Record<0 | 1 | 2 | 3, number>;
    const sum = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + sum;
    return sum >>> 0;
  }

  /** From 0 up to, but without, `limit`. */
  below(limit: number): number {
    return Math.floor((this.word() / 2 ** 32) * limit);
  }

  chance(probability: number): boolean {
    return this.word() < probability * 2 ** 32;
  }

  /** The list must not be empty. */
  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }

  weighted<Item>(items: readonly Item[], weightOf: (item: Item) => number): Item {
    let left = (this.word() / 2 ** 32) * items.reduce((sum, item) => sum + weightOf(item), 0);
    return items.find((item) => (left -= weightOf(item)) < 0) ?? this.pick(items);
  }

  /** At most `count` of the items, in no order. */
  some<Item>(items: readonly Item[], count: number): Item[] {
    const left = [...items];
    const length = Math.min(count, left.length);
    return Array.from({ length }, () => left.splice(this.below(left.length), 1)[0] as Item);
  }

  bits(count: number): bigint {
    let value = 0n;
    for (let done = 0; done < count; done += 32) value = (value << 32n) | BigInt(this.word());
    return BigInt.asUintN(count, value);
  }

  bytes(length: number): Uint8Array {
    return Uint8Array.from({ length }, () => this.word());
  }
}
