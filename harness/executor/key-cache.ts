import type { Key } from './key';

const SLOTS = 1024;
const WORD_BYTES = 4;
/** An entry of a map with two hashed keys is shorter than this. */
const MAX_WORDS = 32;

/**
 * Reads storage keys out of a memory. A runtime asks for the same few again and again, and a string
 * that is reused costs less than a new one, both to make and to look up in a map.
 */
export class KeyCache {
  readonly #buffer: Buffer;
  readonly #view: DataView;
  readonly #keys = new Array<Key>(SLOTS).fill('');
  /** The bytes of each slot's key. */
  readonly #words = new Int32Array(SLOTS * MAX_WORDS);

  constructor(memory: ArrayBuffer) {
    this.#buffer = Buffer.from(memory);
    this.#view = new DataView(memory);
  }

  /** The range must be inside the memory. */
  read(start: number, end: number): Key {
    const length = end - start;
    if (length < WORD_BYTES || length > MAX_WORDS * WORD_BYTES) {
      return this.#buffer.toString('hex', start, end);
    }
    const [view, words] = [this.#view, this.#words];
    // The last word may overlap the one before it.
    const last = end - WORD_BYTES;
    let hash = view.getInt32(last, true);
    for (let at = start; at < last; at += 2 * WORD_BYTES) {
      hash = Math.imul(hash ^ view.getInt32(at, true), 0x9e3779b1);
    }
    const slot = (hash >>> 16) % SLOTS;

    const known = this.#keys[slot] as Key;
    let difference = known.length ^ (2 * length);
    for (let at = start, index = slot * MAX_WORDS; at < end; at += WORD_BYTES, index++) {
      const word = view.getInt32(Math.min(at, last), true);
      difference |= (words[index] as number) ^ word;
      words[index] = word;
    }
    return difference === 0 ? known : (this.#keys[slot] = this.#buffer.toString('hex', start, end));
  }
}
