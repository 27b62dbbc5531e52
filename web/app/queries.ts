import { QueryCache, QueryClient } from '@tanstack/react-query';
import { EnvironmentError } from '../../harness/client';
import { LIVE } from './hooks';

const PAUSE = 100;

export const queries = new QueryClient({
  queryCache: new QueryCache({
    // The last answer is kept through an outage. After any other failure it is no longer true.
    onError(error, query) {
      if (!(error instanceof EnvironmentError)) query.setState({ data: undefined });
    },
  }),
  defaultOptions: {
    // The devnet is on this machine, whatever the browser thinks of the network.
    queries: { retry: false, networkMode: 'always', refetchOnWindowFocus: false },
    mutations: { networkMode: 'always' },
  },
});

let isRefreshing = false;
let isStale = false;

/** However fast blocks come, one round of reads runs at a time, and one follows the last block. */
export function refresh(): void {
  isStale = true;
  if (!isRefreshing) void refreshWhileStale();
}

async function refreshWhileStale(): Promise<void> {
  isRefreshing = true;
  while (isStale) {
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
    isStale = false;
    // A first read that is still on its way would not be repeated, and may have missed the change.
    await queries.cancelQueries({ queryKey: [LIVE] });
    await queries.invalidateQueries({ queryKey: [LIVE] });
  }
  isRefreshing = false;
}
