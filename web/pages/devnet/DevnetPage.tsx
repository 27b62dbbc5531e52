import type { ReactNode } from 'react';
import { useApp } from '../../app/hooks';
import { Card } from '../../ui/Card';
import { Copyable } from '../../ui/Copyable';
import { Facts } from '../../ui/Facts';
import { Page } from '../../ui/Page';
import { History } from '../history/History';
import { Bundles } from './Bundles';
import { Clock } from './Clock';
import { Entities } from './Entities';
import { Pool } from './Pool';
import { Snapshots } from './Snapshots';

export function DevnetPage(): ReactNode {
  const { chain, bundler, entryPoint } = useApp().directory.setup;
  return (
    <Page title="Devnet" about="The chain and the bundler, live.">
      <Pool />
      <div className="columns">
        <Clock />
        <Snapshots />
      </div>
      <Card title="Operations" about="Of every account. Open one to see its trace.">
        <History step={5} />
      </Card>
      <Bundles />
      <Entities />
      <Card title="Endpoints" about="For your own wallet or script.">
        <Facts
          items={{
            Chain: <Copyable text={chain} what="chain's address" />,
            Bundler: <Copyable text={bundler} what="bundler's address" />,
            EntryPoint: <Copyable text={entryPoint} what="EntryPoint's address" />,
          }}
        />
      </Card>
    </Page>
  );
}
