import { QueryCache, QueryClient } from '@tanstack/react-query';
import { EnvironmentError, UnreachableError } from '../../harness/client';
import { Store } from '../wallet/store';
import { LIVE } from './hooks';

const PAUSE = 100;
const RETRY_INTERVAL = 2000;

export const queries = new QueryClient({
  queryCache: new QueryCache({
    // The last answer is kept through an outage. After any other failure it is no longer true.
    onError(error, query) {
      if (!(error instanceof EnvironmentError)) query.setState({ data: undefined });
    },
  }),
  defaultOptions: {
    queries: {
      retry: false,
      // The devnet is on this machine, whatever the browser thinks of the network.
      networkMode: 'always',
      refetchOnWindowFocus: false,
      // Nothing announces the end of an outage that left the sockets open.
      refetchInterval: ({ state }) => state.error instanceof UnreachableError && RETRY_INTERVAL,
    },
    mutations: { networkMode: 'always' },
  },
});

/** The servers that something on show could not be read from, such as `the bundler`. */
export const unreachable = new Store<string[]>([]);

queries.getQueryCache().subscribe(({ type }) => {
  if (type !== 'updated' && type !== 'removed') return;
  const errors = queries
    .getQueryCache()
    .findAll({ type: 'active' })
    .map(({ state }) => state.error);
  const servers = errors.flatMap((error) =>
    error instanceof UnreachableError ? error.server : [],
  );
  const now = [...new Set(servers)].sort();
  if (now.join() !== unreachable.get().join()) unreachable.set(now);
});

let refreshing: Promise<void> | undefined;
let isStale = false;

/** However fast blocks come, one round of reads runs at a time, and one follows the last block. */
export function refresh(): void {
  isStale = true;
  refreshing ??= refreshWhileStale();
}

/** Resolves when all that is on show is up to date. */
export async function refreshed(): Promise<void> {
  refresh();
  await refreshing;
}

async function refreshWhileStale(): Promise<void> {
  while (isStale) {
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
    isStale = false;
    // A page that is opened later, perhaps during an outage, must not show what is known to be old.
    queries.removeQueries({ queryKey: [LIVE], type: 'inactive' });
    // A first read that is still on its way would not be repeated, and may have missed the change.
    await queries.cancelQueries({ queryKey: [LIVE] });
    await queries.invalidateQueries({ queryKey: [LIVE] });
  }
  refreshing = undefined;
}
