import type { ReactNode } from 'react';
import type { Hex } from '../../../harness/client';
import { useApp, useOperation, useSaved } from '../../app/hooks';
import { linkTo } from '../../app/routes';
import { ActionList } from '../../review/ActionList';
import { StatusNotice } from '../../review/status';
import { Button } from '../../ui/Button';
import { Card } from '../../ui/Card';
import { Copyable } from '../../ui/Copyable';
import { download } from '../../ui/download';
import { Facts } from '../../ui/Facts';
import { Page } from '../../ui/Page';
import { Loaded } from '../../ui/states';
import { useAction } from '../../ui/toasts';
import type { Summary } from '../../wallet/summary';
import { shareAbis } from '../../wallet/trace';
import { formatTime } from '../../wallet/words';
import { Trace } from './Trace';

function SaveButton({ hash }: { hash: Hex }): ReactNode {
  const { devnet } = useApp();
  const saved = useSaved();
  const save = useAction(async () => {
    const name = `operation-${hash.slice(2, 10)}.yaml`;
    await shareAbis(devnet, saved);
    download(name, await devnet.call('console_scenario', hash));
    return `Saved. Run it with: aa-devnet run ${name}`;
  });
  return (
    <Button icon="download" {...save}>
      Save as a scenario
    </Button>
  );
}

function Details({ summary }: { summary: Summary }): ReactNode {
  const { directory } = useApp();
  const { hash, sender, actions, block } = summary;
  return (
    <>
      <div className="columns">
        <Card title="Actions">
          {actions.length > 0 ? <ActionList actions={actions} /> : <p className="muted">None</p>}
        </Card>
        <Card title="Details">
          <Facts
            items={{
              Account: sender && directory.at(sender)?.name,
              Address: sender && <Copyable text={sender} what="address" />,
              Hash: <Copyable text={hash} what="hash" />,
              Bundle: block && (
                <a href={linkTo('bundle', { hash: block.bundle })}>In block {block.number}</a>
              ),
              Time: block && formatTime(block.timestamp),
            }}
          />
        </Card>
      </div>
      <Trace hash={hash} block={block} />
    </>
  );
}

export function OperationPage({ hash }: { hash: Hex }): ReactNode {
  const operation = useOperation(hash);
  const known = operation.data?.status === 'unknown' ? undefined : operation.data;
  return (
    <Page
      title="Operation"
      about={known?.title}
      actions={known && <SaveButton hash={known.hash} />}
    >
      <Loaded query={operation}>{(summary) => <StatusNotice summary={summary} />}</Loaded>
      {known && <Details summary={known} />}
    </Page>
  );
}
