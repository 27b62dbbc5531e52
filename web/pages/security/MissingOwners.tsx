import type { ReactNode } from 'react';
import { useAccountState, useApp } from '../../app/hooks';
import { review } from '../../review/intent';
import { Button } from '../../ui/Button';
import { Notice } from '../../ui/Notice';
import { joiningCalls } from '../../wallet/accounts';
import { sameKey } from '../../wallet/keys';
import type { SavedAccount } from '../../wallet/vault';
import { listOf } from '../../wallet/words';

export function reviewJoining(account: SavedAccount): void {
  review({ account, title: 'Add the other owners', calls: joiningCalls(account) });
}

/** The review that adds them may have been closed, or a restart of the devnet may have undone it. */
export function MissingOwners({ account }: { account: SavedAccount }): ReactNode {
  const { directory, vault } = useApp();
  const [owner, another] = useAccountState(account).data?.owners ?? [];
  const { joining, founders } = account;
  const isAlone = owner && !another && founders?.owners.some((it) => sameKey(it, owner));
  if (!joining || !isAlone) return null;
  return (
    <Notice tone="warn" title="The passkey is the only owner">
      <p>
        It takes an operation to add {listOf(joining.owners.map((it) => directory.labelOf(it)))}.
      </p>
      <div className="cluster">
        <Button onClick={() => reviewJoining(account)}>Add the other owners</Button>
        <Button look="quiet" onClick={() => vault.open({ ...account, joining: undefined })}>
          Keep it so
        </Button>
      </div>
    </Notice>
  );
}
