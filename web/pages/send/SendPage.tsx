import type { ReactNode } from 'react';
import { within } from '../../../harness/client';
import { useApp } from '../../app/hooks';
import { review } from '../../review/intent';
import { Button, IconButton } from '../../ui/Button';
import { Card } from '../../ui/Card';
import { Choices } from '../../ui/Choices';
import { Form } from '../../ui/Form';
import { Page } from '../../ui/Page';
import { dropDraft, useDraft } from '../../ui/use-draft';
import { BLANK_DRAFTS, callOf, type Draft } from '../../wallet/drafts';
import type { SavedAccount } from '../../wallet/vault';
import { ContractFields } from './ContractFields';
import { TransferFields } from './TransferFields';

const KINDS = [
  { value: 'transfer', label: 'Transfer' },
  { value: 'contract', label: 'Contract call' },
] as const;

/** Fields and their errors are named by its `id`, which stays when another action is removed. */
interface Action {
  id: number;
  draft: Draft;
}

export function SendPage({ account }: { account: SavedAccount }): ReactNode {
  const { directory } = useApp();
  const key = `send ${account.address}`;
  const [actions, setActions] = useDraft<Action[]>(key, [{ id: 0, draft: BLANK_DRAFTS.transfer }]);
  const isBatch = actions.length > 1;

  function submit(): void {
    review({
      account,
      title: isBatch ? 'Review the batch' : 'Review',
      calls: actions.map(({ id, draft }) => within([id], () => callOf(draft, directory))),
      max: actions.flatMap(({ draft }, at) => (draft.kind === 'transfer' && draft.isMax ? at : [])),
      draft: key,
    });
  }

  function add(): void {
    const id = Math.max(...actions.map((it) => it.id)) + 1;
    setActions([...actions, { id, draft: BLANK_DRAFTS.transfer }]);
  }

  const buttons = (
    <div className="cluster">
      <Button icon="plus" onClick={add}>
        Add an action
      </Button>
      <Button look="quiet" onClick={() => dropDraft(key)}>
        Clear
      </Button>
    </div>
  );
  return (
    <Page narrow title="Send" about="Several actions make a batch: all of them happen, or none.">
      <Form submit="Review" onSubmit={submit} beside={buttons}>
        {actions.map(({ id, draft }, at) => {
          const change = (next: Draft): void =>
            setActions((all) => all.map((it) => (it.id === id ? { id, draft: next } : it)));
          const shared = { path: String(id), sender: account.address, onChange: change };
          const others = actions.toSpliced(at, 1);
          const remove = (
            <IconButton
              icon="close"
              label={`Remove action ${at + 1}`}
              onClick={() => setActions(others)}
            />
          );
          return (
            <Card key={id} title={`Action ${at + 1}`} actions={isBatch && remove}>
              <Choices
                legend="Kind"
                options={KINDS}
                chosen={[draft.kind]}
                onPick={(kind) => change(BLANK_DRAFTS[kind])}
              />
              {draft.kind === 'transfer' ? (
                <TransferFields {...shared} value={draft} others={others.map((it) => it.draft)} />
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
