import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { formatRefTime, printable, type BundleJson } from '../../../harness/client';
import { useApp, useLive } from '../../app/hooks';
import { linkTo } from '../../app/routes';
import { Card } from '../../ui/Card';
import { Badge } from '../../ui/Notice';
import { Table } from '../../ui/Table';
import { Empty, Loaded } from '../../ui/states';
import { AS_COST, formatAmount, type Asset } from '../../wallet/amounts';

const MAX_SHOWN = 10;

/** A refund has a minus sign, which `BigInt` does not take before hex. */
const signed = (hex: string): bigint => (hex.startsWith('-') ? -BigInt(hex.slice(1)) : BigInt(hex));

/** What is told of every bundle, by its heading. */
export function bundleFigures(native: Asset): Record<string, (bundle: BundleJson) => ReactNode> {
  const units = (amount: bigint): string => formatAmount(amount, native, AS_COST);
  return {
    ref_time: ({ weight }) => formatRefTime(String(BigInt(weight.refTime))),
    Spent: (bundle) => units(BigInt(bundle.fee) + signed(bundle.storageDeposit)),
    Earned: (bundle) => units(BigInt(bundle.income)),
    Result: ({ failure }) =>
      failure ? (
        <span className="reason">{printable(failure.message)}</span>
      ) : (
        <Badge tone="good">Mined</Badge>
      ),
  };
}

export function useBundles(): UseQueryResult<BundleJson[]> {
  const { bundler } = useApp();
  return useLive(['bundles'], () => bundler.request('aa_getBundles'));
}

function Operations({ userOpHashes }: BundleJson): ReactNode {
  return (
    <span className="cluster">
      {userOpHashes.map((hash) => (
        <a key={hash} className="mono" href={linkTo('operation', { hash })}>
          {hash.slice(0, 8)}
        </a>
      ))}
    </span>
  );
}

export function Bundles(): ReactNode {
  const { directory } = useApp();
  return (
    <Card title="Bundles" about={`The last ${MAX_SHOWN}, with what the bundler spent and earned.`}>
      <Loaded query={useBundles()}>
        {(all) =>
          all.length === 0 ? (
            <Empty icon="blocks" title="No bundles yet">
              The first comes with the first operation.
            </Empty>
          ) : (
            <Table
              label="Bundles"
              items={all.slice(0, MAX_SHOWN)}
              keyOf={(bundle) => bundle.transactionHash}
              columns={{
                Bundle: ({ transactionHash: hash, blockNumber }) => (
                  <a href={linkTo('bundle', { hash })}>In block {Number(blockNumber)}</a>
                ),
                Operations: (bundle) => <Operations {...bundle} />,
                ...bundleFigures(directory.native),
              }}
            />
          )
        }
      </Loaded>
    </Card>
  );
}
