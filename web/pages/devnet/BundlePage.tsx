import type { ReactNode } from 'react';
import type { BundleJson, Hex } from '../../../harness/client';
import { useApp, useLive } from '../../app/hooks';
import { Card } from '../../ui/Card';
import { Copyable } from '../../ui/Copyable';
import { Facts } from '../../ui/Facts';
import { Page } from '../../ui/Page';
import { Empty, Loaded } from '../../ui/states';
import { formatTime } from '../../wallet/words';
import { OperationList } from '../history/OperationList';
import { bundleFigures, useBundles } from './Bundles';

function Details({ bundle }: { bundle: BundleJson }): ReactNode {
  const { bundler, directory } = useApp();
  const { userOpHashes: hashes } = bundle;
  const operations = useLive(['bundled', hashes], () =>
    Promise.all(hashes.map((hash) => bundler.status(hash))),
  );
  const figures = Object.entries(bundleFigures(directory.native));
  return (
    <>
      <Card title="Details" about="With what the bundler spent and earned.">
        <Facts
          items={{
            Block: Number(bundle.blockNumber),
            Time: formatTime(BigInt(bundle.timestamp)),
            Extrinsic: <Copyable text={bundle.transactionHash} what="hash" />,
            ...Object.fromEntries(figures.map(([heading, show]) => [heading, show(bundle)])),
          }}
        />
      </Card>
      <Card title="Operations">
        <Loaded query={operations}>
          {(all) => <OperationList operations={all} withSenders />}
        </Loaded>
      </Card>
    </>
  );
}

export function BundlePage({ hash }: { hash: Hex }): ReactNode {
  return (
    <Page title="Bundle">
      <Loaded query={useBundles()}>
        {(all) => {
          const bundle = all.find(({ transactionHash }) => transactionHash === hash);
          if (bundle) return <Details bundle={bundle} />;
          return (
            <Empty icon="blocks" title="The bundler does not know this bundle">
              It remembers only the latest of those that it has sent itself.
            </Empty>
          );
        }}
      </Loaded>
    </Page>
  );
}
