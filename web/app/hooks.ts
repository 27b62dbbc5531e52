import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { createContext, use } from 'react';
import type { Address, Hex } from '../../harness/client';
import type { Services } from '../net/connect';
import { useStore } from '../ui/use-store';
import { openAccount, type AccountState } from '../wallet/accounts';
import type { Asset } from '../wallet/amounts';
import type { Directory } from '../wallet/directory';
import { readTiming, type Timing } from '../wallet/sessions';
import { summarise, type Summary } from '../wallet/summary';
import type { Saved, SavedAccount } from '../wallet/vault';

/** Queries under this key are run again whenever the chain or the bundler moves. */
export const LIVE = 'live';

export const AppContext = createContext<(Services & { directory: Directory }) | undefined>(
  undefined,
);

export function useApp(): Services & { directory: Directory } {
  const app = use(AppContext);
  if (!app) throw new TypeError('useApp needs an AppContext');
  return app;
}

export function useSaved(): Saved {
  return useStore(useApp().vault);
}

export function useCurrentAccount(): SavedAccount | undefined {
  const { accounts, current } = useSaved();
  return accounts.find(({ address }) => address === current);
}

export function useLive<Data>(key: unknown[], read: () => Promise<Data>): UseQueryResult<Data> {
  return useQuery({ queryKey: [LIVE, ...key], queryFn: read });
}

export function useHead(): { number: number; timestamp: number } | undefined {
  const { chain } = useApp();
  return useLive(['head'], async () => (await chain.state()).block).data;
}

/** What decides whether a session key can sign just now. */
export function useTiming(): Timing | undefined {
  const { client } = useApp();
  return useLive(['timing'], () => readTiming(client)).data;
}

export function useAccountState(account: Omit<SavedAccount, 'name'>): UseQueryResult<AccountState> {
  const app = useApp();
  const key = ['account', account.address, Boolean(account.founders)];
  return useLive(key, async () => (await openAccount(app, account)).state());
}

export function useOperation(hash: Hex): UseQueryResult<Summary> {
  const { bundler, directory } = useApp();
  return useLive(['operation', hash], async () => summarise(await bundler.status(hash), directory));
}

export function useBalance(asset: Asset, holder: Address): UseQueryResult<bigint> {
  const { client } = useApp();
  return useLive(['balance', asset.token, holder], () => client.balanceOf(holder, asset.token));
}
