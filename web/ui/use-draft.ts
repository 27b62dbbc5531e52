// What a form holds outlasts its page, its dialog and a reload. Each tab has drafts of its own.

import { useState } from 'react';
import { Store } from '../wallet/store';
import { useStore } from './use-store';

/** It changes with the shape of any draft, and those of another version are then left unread. */
const VERSION = 1;

const drafts = new Map<string, Store<unknown>>();

const storageKey = (key: string): string => `aa-devnet draft ${VERSION} ${key}`;

function stored(key: string): unknown {
  try {
    return JSON.parse(sessionStorage.getItem(storageKey(key)) ?? '');
  } catch {
    return undefined;
  }
}

function draftAt(key: string): Store<unknown> {
  const draft = drafts.get(key) ?? new Store(stored(key));
  drafts.set(key, draft);
  return draft;
}

function write(key: string, value: unknown): void {
  draftAt(key).set(value);
  try {
    if (value === undefined) sessionStorage.removeItem(storageKey(key));
    else sessionStorage.setItem(storageKey(key), JSON.stringify(value));
  } catch {
    // With its storage full, the tab keeps the draft until it is reloaded.
  }
}

/** Gives the function that puts it back. */
export function dropDraft(key: string): () => void {
  const dropped = draftAt(key).get();
  write(key, undefined);
  return () => write(key, dropped);
}

/** As `useState`, for a value that JSON can hold. */
export function useDraft<Value>(
  key: string,
  initial: Value,
): [Value, (next: Value | ((before: Value) => Value)) => void] {
  const [blank] = useState(initial);
  const orBlank = (value: unknown): Value => (value === undefined ? blank : (value as Value));
  return [
    orBlank(useStore(draftAt(key))),
    (next) => write(key, next instanceof Function ? next(orBlank(draftAt(key).get())) : next),
  ];
}
