import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useMemo, type ReactNode } from 'react';
import { connect, type Services } from '../net/connect';
import { ReviewDialog } from '../review/ReviewDialog';
import { SendNotices } from '../review/SendNotices';
import { Loaded } from '../ui/states';
import { Toasts } from '../ui/toasts';
import { useStore } from '../ui/use-store';
import { missingContracts } from '../wallet/contracts';
import { Directory } from '../wallet/directory';
import { CurrentPage } from './CurrentPage';
import { Guard } from './Guard';
import { AppContext, LIVE } from './hooks';
import { refresh } from './queries';
import { useRoute } from './routes';
import { Shell } from './Shell';

function Connected({ services }: { services: Services }): ReactNode {
  const setup = useStore(services.setup);
  const saved = useStore(services.vault);
  const added = saved.contracts.map(({ address }) => address);
  const { data: missing } = useQuery({
    queryKey: [LIVE, 'missing', added],
    queryFn: () => missingContracts(services.client, added),
    placeholderData: keepPreviousData,
  });
  const app = useMemo(() => {
    const contracts = saved.contracts.filter(({ address }) => !missing?.includes(address));
    return {
      ...services,
      directory: new Directory(setup, { ...saved, contracts }, services.native),
    };
  }, [services, setup, saved, missing]);
  return (
    <AppContext value={app}>
      <Shell>
        <SendNotices />
        <Guard key={useRoute().page}>
          <CurrentPage />
        </Guard>
      </Shell>
      <ReviewDialog />
      <Toasts />
    </AppContext>
  );
}

export function App(): ReactNode {
  const services = useQuery({
    queryKey: ['services'],
    queryFn: () => connect(refresh),
    staleTime: Infinity,
  });
  if (services.data) return <Connected services={services.data} />;
  return (
    <main className="splash stack">
      <h1 className="brand">
        <img src="/icon.svg" alt="" width="28" height="28" />
        aa-devnet
      </h1>
      <Loaded query={services} waiting="Setting up the wallet's contracts…">
        {() => null}
      </Loaded>
    </main>
  );
}
