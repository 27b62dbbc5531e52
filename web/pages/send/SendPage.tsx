import { useState, type ReactNode } from 'react';
import { within } from '../../../harness/client';
import { useApp } from '../../app/hooks';
import { review } from '../../review/intent';
import { Button, IconButton } from '../../ui/Button';
import { Card } from '../../ui/Card';
import { Choices } from '../../ui/Choices';
import { Form } from '../../ui/Form';
import { Page } from '../../ui/Page';
import { BLANK_DRAFTS, callOf, type Draft } from '../../wallet/drafts';
import type { SavedAccount } from '../../wallet/vault';
import { ContractFields } from './ContractFields';
import { TransferFields } from './TransferFields';

const KINDS = [
  { value: 'transfer', label: 'Transfer' },
  { value: 'contract', label: 'Contract call' },
] as const;

export function SendPage({ account }: { account: SavedAccount }): ReactNode {
  const { directory } = useApp();
  const [drafts, setDrafts] = useState<Draft[]>([BLANK_DRAFTS.transfer]);
  const isBatch = drafts.length > 1;

  function submit(): void {
    review({
      account,
      title: isBatch ? 'Review the batch' : 'Review',
      calls: drafts.map((draft, at) => within([at], () => callOf(draft, directory))),
      onSent: () => setDrafts([BLANK_DRAFTS.transfer]),
    });
  }

  const add = (
    <Button icon="plus" onClick={() => setDrafts([...drafts, BLANK_DRAFTS.transfer])}>
      Add an action
    </Button>
  );
  return (
    <Page narrow title="Send" about="Several actions make a batch: all of them happen, or none.">
      <Form submit="Review" onSubmit={submit} beside={add}>
        {drafts.map((draft, at) => {
          const change = (next: Draft): void => setDrafts((all) => all.with(at, next));
          const shared = { path: String(at), sender: account.address, onChange: change };
          const remove = (
            <IconButton
              icon="close"
              label={`Remove action ${at + 1}`}
              onClick={() => setDrafts(drafts.toSpliced(at, 1))}
            />
          );
          return (
            <Card key={at} title={`Action ${at + 1}`} actions={isBatch && remove}>
              <Choices
                legend="Kind"
                options={KINDS}
                chosen={[draft.kind]}
                onPick={(kind) => change(BLANK_DRAFTS[kind])}
              />
              {draft.kind === 'transfer' ? (
                <TransferFields {...shared} value={draft} />
              ) : (
                <ContractFields {...shared} value={draft} />
              )}
            </Card>
          );
        })}
      </Form>
    </Page>
  );
}
