// Routes live in the fragment, so the server needs only files.

import { useSyncExternalStore } from 'react';

export type PageName =
  'wallet' | 'send' | 'security' | 'history' | 'devnet' | 'operation' | 'welcome' | 'recover';

export function linkTo(page: PageName, query: Record<string, string> = {}): string {
  const search = new URLSearchParams(query).toString();
  return `#/${page}${search && `?${search}`}`;
}

export function goTo(page: PageName, query?: Record<string, string>): void {
  location.hash = linkTo(page, query);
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
