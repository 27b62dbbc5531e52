import type { ReactNode } from 'react';
import { linkTo } from '../../app/routes';
import { Card } from '../../ui/Card';
import { Page } from '../../ui/Page';
import type { SavedAccount } from '../../wallet/vault';
import { History } from '../history/History';
import { MissingOwners } from '../security/MissingOwners';
import { AddedContracts } from './AddedContracts';
import { Assets } from './Assets';
import { Deposit } from './Deposit';
import { Hero } from './Hero';

const RECENT = 4;

export function HomePage({ account }: { account: SavedAccount }): ReactNode {
  return (
    <Page title="Wallet">
      <MissingOwners account={account} />
      <Hero account={account} />
      <div className="columns">
        <Assets holder={account.address} />
        <Deposit account={account} />
      </div>
      <Card title="Recent activity" actions={<a href={linkTo('history')}>Full history</a>}>
        <History sender={account.address} step={RECENT} />
      </Card>
      <AddedContracts />
    </Page>
  );
}
