import { keyBytes, toKey, type Key } from '../../executor/key';
import { NotLoaded } from '../../executor/node-source';
import type { KeyValues } from '../../executor/overlay-state';
import { storedValue } from '../../executor/trie';
import type { StoredValue } from '../../executor/trie-node';

/** The reads of one block's state that every node answers. */
export interface ValueReads {
  value(key: Uint8Array, childId?: Uint8Array): Promise<Uint8Array | undefined>;
  /** Up to `count` keys with a prefix, in order, from the one that follows `after`. */
  keys(query: {
    prefix: Uint8Array;
    count: number;
    after?: Uint8Array | undefined;
    childId?: Uint8Array | undefined;
  }): Promise<Uint8Array[]>;
}

const PAGE_SIZE = 100;
/** Two hashed names, with which all keys of a storage item start. */
const ITEM_LENGTH = 64;

const idOf = (...parts: (Key | undefined)[]): string => parts.join(' ');
const bytesOf = (key: Key | undefined): Uint8Array | undefined =>
  key === undefined ? undefined : keyBytes(key);

/** Loads one block's state from a node that gives no proofs, and takes its word for it. */
export class ValueLoader implements KeyValues {
  readonly #values = new Map<string, StoredValue | undefined>();
  readonly #pages = new Map<string, Key[]>();

  constructor(private readonly reads: ValueReads) {}

  stored(key: Key, child?: Key): StoredValue | undefined {
    const id = idOf(child, key);
    if (this.#values.has(id)) return this.#values.get(id);
    // Most keys that are asked for are new, and one list of a small map rules them all out.
    if (child === undefined && key.length > ITEM_LENGTH) {
      const first = this.#page(key.slice(0, ITEM_LENGTH), undefined, child);
      const isCovered = first.length < PAGE_SIZE || key <= (first.at(-1) ?? '');
      if (isCovered && !first.includes(key)) return undefined;
    }
    throw new NotLoaded(async () =>
      this.#keep(id, await this.reads.value(keyBytes(key), bytesOf(child))),
    );
  }

  *keys(prefix: Key, start: Key, child?: Key): Generator<Key> {
    // Chopsticks lists keys only within one item. A runtime's walks end there anyway.
    const isWalk = child === undefined && prefix === '';
    const scope = isWalk ? start.slice(0, ITEM_LENGTH) : prefix;
    let page = this.#page(scope, undefined, child);
    // A node lists the keys after a given one, so this one must sort just before `start`.
    if (page.length === PAGE_SIZE && start.endsWith('00') && start > (page.at(-1) ?? '')) {
      page = this.#page(scope, start.slice(0, -2), child);
    }
    for (;;) {
      yield* page.filter((key) => key >= start);
      if (page.length < PAGE_SIZE) return;
      page = this.#page(scope, page.at(-1), child);
    }
  }

  /** Takes values of the main trie that were asked for ahead. */
  add(entries: Iterable<[Uint8Array, Uint8Array | undefined]>): void {
    for (const [key, value] of entries) this.#keep(idOf(undefined, toKey(key)), value);
  }

  #keep(id: string, value: Uint8Array | undefined): void {
    if (!this.#values.has(id)) this.#values.set(id, value && storedValue(value, 0));
  }

  #page(prefix: Key, after: Key | undefined, child: Key | undefined): Key[] {
    const id = idOf(child, prefix, after);
    const page = this.#pages.get(id);
    if (page) return page;
    throw new NotLoaded(async () => {
      const [from, childId] = [bytesOf(after), bytesOf(child)];
      const query = { prefix: keyBytes(prefix), count: PAGE_SIZE, after: from, childId };
      this.#pages.set(id, (await this.reads.keys(query)).map(toKey));
    });
  }
}
