import type { Key } from './key';
import type { State } from './state';
import type { StateVersion } from './trie';

/** Two hashed names: the key of a plain storage item, as opposed to an entry of a map. */
const PLAIN_KEY_LENGTH = 64;

type Values = Map<Key, Uint8Array | undefined>;

/**
 * A state that is being written. Most accesses of a runtime call go to a few plain items, such as
 * the events and the depth of transactions, so those reach the trie only when it is needed whole.
 */
export class WorkingState {
  #state: State;
  readonly #unwritten: Values;
  /** What `#state` has. */
  readonly #read: Values = new Map();

  constructor(
    state: State,
    private readonly version: StateVersion,
    unwritten?: Values,
  ) {
    this.#state = state;
    this.#unwritten = new Map(unwritten);
  }

  /** It loads no long value. */
  has(key: Key): boolean {
    const value = this.#unwritten.has(key) ? this.#unwritten.get(key) : this.#state.stored(key);
    return value !== undefined;
  }

  get(key: Key, child?: Key): Uint8Array | undefined {
    if (child !== undefined || key.length > PLAIN_KEY_LENGTH) return this.#state.get(key, child);
    const value = this.#unwritten.get(key);
    if (value || this.#unwritten.has(key)) return value;
    if (!this.#read.has(key)) this.#read.set(key, this.#state.get(key));
    return this.#read.get(key);
  }

  set(key: Key, value: Uint8Array | undefined, child?: Key): void {
    if (child === undefined && key.length <= PLAIN_KEY_LENGTH) this.#unwritten.set(key, value);
    else this.#state = this.#state.with(key, value, this.version, child);
    // The main trie has a child trie's root, under a key that may be short.
    if (child !== undefined && child.length < PLAIN_KEY_LENGTH) this.#read.clear();
  }

  /** With all writes so far. */
  whole(): State {
    if (this.#unwritten.size === 0) return this.#state;
    for (const [key, value] of this.#unwritten)
      this.#state = this.#state.with(key, value, this.version);
    this.#unwritten.clear();
    this.#read.clear();
    return this.#state;
  }

  copy(): WorkingState {
    return new WorkingState(this.#state, this.version, this.#unwritten);
  }
}
