import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { SnapshotInfo } from '../../../harness/serve/console/protocol';
import { LIVE, useApp } from '../../app/hooks';
import { Button } from '../../ui/Button';
import { Card } from '../../ui/Card';
import { Tile } from '../../ui/Icon';
import { Row } from '../../ui/Row';
import { Empty, Loaded } from '../../ui/states';
import { useAction } from '../../ui/toasts';
import { formatTime } from '../../wallet/words';

const POLL_INTERVAL = 2000;

function SnapshotRow({ id, blockNumber, timestamp, poolSize }: SnapshotInfo): ReactNode {
  const { devnet, refresh } = useApp();
  const restore = useAction(async () => {
    await devnet.call('console_restore', id);
    refresh();
    return `Restored snapshot ${id}`;
  });
  return (
    <Row
      lead={<Tile icon="camera" />}
      title={`Snapshot ${id}`}
      end={
        <Button look="quiet" label={`Restore snapshot ${id}`} {...restore}>
          Restore
        </Button>
      }
    >
      Block {blockNumber} · {formatTime(timestamp)}
      {poolSize > 0 && ` · ${poolSize} pending`}
    </Row>
  );
}

export function Snapshots(): ReactNode {
  const { devnet, directory, refresh } = useApp();
  const isAble = directory.setup.abilities.snapshots;
  const snapshots = useQuery({
    queryKey: [LIVE, 'snapshots'],
    queryFn: () => devnet.call('console_snapshots'),
    // One that another tab takes changes neither the chain nor the bundler.
    refetchInterval: isAble && POLL_INTERVAL,
  });
  const take = useAction(async () => {
    const { id } = await devnet.call('console_snapshot');
    refresh();
    return `Took snapshot ${id}`;
  });
  const button = (
    <Button look="quiet" icon="camera" {...take}>
      Take a snapshot
    </Button>
  );
  return (
    <Card title="Snapshots" about="Chain and bundler together." actions={isAble && button}>
      <Loaded query={snapshots}>
        {(all) =>
          all.length === 0 ? (
            <Empty icon="camera" title="No snapshots">
              {isAble ? 'Take one, try something, and come back.' : 'A real node has none.'}
            </Empty>
          ) : (
            <ul className="rows">
              {all.toReversed().map((snapshot) => (
                <SnapshotRow key={snapshot.id} {...snapshot} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Card>
  );
}
