import type { ReactNode } from 'react';
import { isHex } from '../../harness/client';
import { BundlePage } from '../pages/devnet/BundlePage';
import { DevnetPage } from '../pages/devnet/DevnetPage';
import { HistoryPage } from '../pages/history/HistoryPage';
import { OperationPage } from '../pages/history/OperationPage';
import { HomePage } from '../pages/home/HomePage';
import { RecoverPage } from '../pages/recover/RecoverPage';
import { SecurityPage } from '../pages/security/SecurityPage';
import { SendPage } from '../pages/send/SendPage';
import { WelcomePage } from '../pages/welcome/WelcomePage';
import { Page } from '../ui/Page';
import { useCurrentAccount } from './hooks';
import { linkTo, useRoute } from './routes';

const HASH_LENGTH = '0x'.length + 64;
const ACCOUNT_PAGES = new Map([
  ['wallet', HomePage],
  ['send', SendPage],
  ['security', SecurityPage],
  ['history', HistoryPage],
]);

export function CurrentPage(): ReactNode {
  const { page, query } = useRoute();
  const account = useCurrentAccount();
  const AccountPage = ACCOUNT_PAGES.get(page);
  if (AccountPage && account) return <AccountPage key={account.address} account={account} />;
  if (AccountPage || page === 'welcome') return <WelcomePage />;
  if (page === 'devnet') return <DevnetPage />;
  if (page === 'recover') return <RecoverPage query={query} />;
  const hash = query.get('hash') ?? '';
  if (isHex(hash) && hash.length === HASH_LENGTH) {
    if (page === 'operation') return <OperationPage hash={hash} />;
    if (page === 'bundle') return <BundlePage hash={hash} />;
  }
  return (
    <Page title="There is no such page">
      <a href={linkTo('wallet')}>Go to the wallet</a>
    </Page>
  );
}
