import { NO_BYTES } from '../base/bytes';
import { UnsupportedError } from '../base/errors';
import { CHILD_PREFIX, type Key } from './key';
import { State } from './state';
import { Trie, type StateVersion } from './trie';
import type { StoredValue } from './trie-node';

/** A state that is known by its keys and values, without its trie. Either may throw `NotLoaded`. */
export interface KeyValues {
  /** The same object each time. */
  stored(key: Key, child?: Key): StoredValue | undefined;
  /** The keys with a prefix, in order, from `start` on. */
  keys(prefix: Key, start: Key, child?: Key): Iterable<Key>;
}

const REMOVED: Key = Buffer.from(':removed:').toString('hex');

/** The id of the child trie that lists the keys which have been removed from this trie. */
const removedFrom = (child: Key | undefined): Key => REMOVED + (child ?? '');

/**
 * Changes on top of a state whose trie cannot be had. Its roots are those of the changes alone:
 * they tell its states apart and `nodes` restores them, but no node would arrive at them.
 */
export class OverlayState extends State {
  constructor(
    private readonly base: KeyValues,
    private readonly changes = State.EMPTY,
  ) {
    super(Trie.EMPTY);
  }

  override rootHash(child?: Key): Uint8Array {
    return this.changes.rootHash(child);
  }

  override get(key: Key, child?: Key): Uint8Array | undefined {
    return this.changes.get(key, child) ?? this.#inherited(key, child)?.bytes;
  }

  override stored(key: Key, child?: Key): StoredValue | undefined {
    return this.changes.stored(key, child) ?? this.#inherited(key, child);
  }

  override with(
    key: Key,
    value: Uint8Array | undefined,
    version: StateVersion,
    child?: Key,
  ): State {
    const changes = this.changes.with(key, value, version, child);
    if (value || this.#isRemoved(key, child)) return new OverlayState(this.base, changes);
    return new OverlayState(this.base, changes.with(key, NO_BYTES, version, removedFrom(child)));
  }

  override *keys(prefix: Key, start: Key = prefix, child?: Key): Generator<Key> {
    const own = this.#ownKeys(prefix, start, child);
    let next = own.next();
    for (const key of this.base.keys(prefix, start < prefix ? prefix : start, child)) {
      for (; !next.done && next.value < key; next = own.next()) yield next.value;
      if (next.value !== key && !this.#isRemoved(key, child)) yield key;
    }
    for (; !next.done; next = own.next()) yield next.value;
  }

  override proof(): never {
    throw new UnsupportedError('There are no proofs of a state that was forked without proofs');
  }

  override flatten(): never {
    throw new UnsupportedError('A state cannot be copied whole from a node that gives no proofs');
  }

  override nodes(seen?: WeakSet<object>): Uint8Array[] {
    return this.changes.nodes(seen);
  }

  *#ownKeys(prefix: Key, start: Key, child: Key | undefined): Generator<Key, undefined> {
    for (const key of this.changes.keys(prefix, start, child)) {
      if (child !== undefined || !key.startsWith(CHILD_PREFIX + REMOVED)) yield key;
    }
  }

  #isRemoved(key: Key, child: Key | undefined): boolean {
    return this.changes.stored(key, removedFrom(child)) !== undefined;
  }

  #inherited(key: Key, child: Key | undefined): StoredValue | undefined {
    return this.#isRemoved(key, child) ? undefined : this.base.stored(key, child);
  }
}
