import type { ReactNode } from 'react';
import { Card } from '../../ui/Card';
import { Page } from '../../ui/Page';
import type { SavedAccount } from '../../wallet/vault';
import { History } from './History';

export function HistoryPage({ account }: { account: SavedAccount }): ReactNode {
  return (
    <Page title="History" about="Open an operation to see its trace, or to save it as a scenario.">
      <Card title="Operations">
        <History sender={account.address} step={25} />
      </Card>
    </Page>
  );
}
