// Routes live in the fragment, so the server needs only files.

import { useSyncExternalStore } from 'react';
import { closeTopDialog } from '../ui/Dialog';

export type PageName =
  | 'wallet'
  | 'send'
  | 'security'
  | 'history'
  | 'devnet'
  | 'operation'
  | 'bundle'
  | 'welcome'
  | 'recover';

export function linkTo(page: PageName, query: Record<string, string> = {}): string {
  const search = new URLSearchParams(query).toString();
  return `#/${page}${search && `?${search}`}`;
}

export function goTo(page: PageName, query?: Record<string, string>): void {
  location.hash = linkTo(page, query);
}

/** Marks an entry of the history. One that a link has just made has no state yet. */
const VISITED = 'visited';

/** Makes the browser's Back close an open dialog, and leave the page behind it as it is. */
export function backClosesDialogs(): void {
  let shown = location.href;
  history.replaceState(VISITED, '');
  addEventListener('popstate', ({ state }) => {
    if (state === VISITED && closeTopDialog()) return history.pushState(VISITED, '', shown);
    shown = location.href;
    history.replaceState(VISITED, '');
  });
}

function subscribe(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

export function useRoute(): { page: string; query: URLSearchParams } {
  const hash = useSyncExternalStore(subscribe, () => location.hash);
  const [page, search] = hash.replace(/^#\/?/, '').split('?');
  return { page: page || 'wallet', query: new URLSearchParams(search) };
}
