import type { ReactNode } from 'react';
import type { Address } from '../../../harness/client';
import type { Credential } from '../../../harness/signers';
import { useApp, useSaved } from '../../app/hooks';
import { Button } from '../../ui/Button';
import { Notice } from '../../ui/Notice';
import { isHeld } from '../../wallet/ownership';
import type { RequestFate } from '../../wallet/recovery';
import { useEntering } from './Finish';

interface RequestEndProps {
  account: Address;
  owner: Credential;
  fate: RequestFate;
  onAskAgain: () => void;
}

/** Why a link's request can no longer be approved. */
export function RequestEnd({ account, owner, fate, onAskAgain }: RequestEndProps): ReactNode {
  const name = useApp().directory.labelOf(owner);
  const isMine = isHeld(owner, account, useSaved());
  const enter = useEntering(account);
  if (fate.is === 'finished') {
    return (
      <Notice tone="good" title={isMine ? 'The account is recovered' : 'This recovery is finished'}>
        <p>{name} is the only owner now, so there is nothing left to approve.</p>
        {isMine && (
          <Button look="primary" onClick={enter}>
            Open the account
          </Button>
        )}
      </Notice>
    );
  }
  const [title, why] =
    fate.is === 'cancelled'
      ? ['This recovery was cancelled', `The owners dropped every approval in block ${fate.block}`]
      : ['This request is out of date', 'The owners have changed since it was made'];
  return (
    <Notice tone="warn" title={title}>
      <p>
        {why}. Guardians should not approve {name} without a new link.
      </p>
      {isMine && <Button onClick={onAskAgain}>Ask again</Button>}
    </Notice>
  );
}
