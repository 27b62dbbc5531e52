import type { ReactNode } from 'react';
import type { Address } from '../../../harness/client';
import { useApp, useBalance } from '../../app/hooks';
import { Card } from '../../ui/Card';
import { Tile } from '../../ui/Icon';
import { Row } from '../../ui/Row';
import { AS_BALANCE, formatAmount, type Asset } from '../../wallet/amounts';
import { shorten } from '../../wallet/words';
import { AddContractButton } from '../send/AddContract';

function AssetRow({ asset, holder }: { asset: Asset; holder: Address }): ReactNode {
  const { data, isError } = useBalance(asset, holder);
  const missing = isError ? 'Unavailable' : '…';
  return (
    <Row
      lead={<Tile icon={asset.token ? 'coin' : 'blocks'} />}
      title={asset.symbol}
      end={
        <span className="figure" title={data === undefined ? undefined : formatAmount(data, asset)}>
          {data === undefined ? missing : formatAmount(data, asset, AS_BALANCE)}
        </span>
      }
    >
      {asset.token ? shorten(asset.token) : "The chain's own"}
    </Row>
  );
}

export function Assets({ holder }: { holder: Address }): ReactNode {
  const { assets } = useApp().directory;
  return (
    <Card title="Assets" actions={<AddContractButton onlyToken text="Add a token" />}>
      <ul className="rows">
        {assets.map((asset) => (
          <AssetRow key={asset.token ?? ''} asset={asset} holder={holder} />
        ))}
      </ul>
    </Card>
  );
}
