import { RESERVED_PREFIX, type Key } from './key';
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
  /** What has been read from the main trie or written to it. `null` is no value. */
  readonly #known = new Map<Key, Uint8Array | null>();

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
    if (child !== undefined) return this.#state.get(key, child);
    const known = this.#known.get(key);
    if (known !== undefined) return known ?? undefined;
    const value = this.#unwritten.has(key) ? this.#unwritten.get(key) : this.#state.get(key);
    // A child trie's root changes with that trie.
    if (!key.startsWith(RESERVED_PREFIX)) this.#known.set(key, value ?? null);
    return value;
  }

  set(key: Key, value: Uint8Array | undefined, child?: Key): void {
    if (child === undefined && key.length <= PLAIN_KEY_LENGTH) this.#unwritten.set(key, value);
    else this.#state = this.#state.with(key, value, this.version, child);
    if (child === undefined) this.#known.set(key, value ?? null);
  }

  /** With all writes so far. */
  whole(): State {
    if (this.#unwritten.size === 0) return this.#state;
    for (const [key, value] of this.#unwritten)
      this.#state = this.#state.with(key, value, this.version);
    this.#unwritten.clear();
    return this.#state;
  }

  copy(): WorkingState {
    return new WorkingState(this.#state, this.version, this.#unwritten);
  }
}
