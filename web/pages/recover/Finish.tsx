import type { ReactNode } from 'react';
import type { Address } from '../../../harness/client';
import { modularMessages, type Recovery } from '../../../harness/signers';
import { useApp, useSaved } from '../../app/hooks';
import { refreshed } from '../../app/queries';
import { goTo } from '../../app/routes';
import { Button } from '../../ui/Button';
import { DialogButton } from '../../ui/Dialog';
import { Notice } from '../../ui/Notice';
import { useAction } from '../../ui/toasts';
import { savedAs } from '../../wallet/accounts';
import { isHeld } from '../../wallet/ownership';
import { sendAsKey } from '../../wallet/recovery';
import { listOf } from '../../wallet/words';

/** Gives the function that makes a recovered account this browser's current one. */
export function useEntering(address: Address): () => void {
  const { vault } = useApp();
  const saved = useSaved();
  return () => {
    vault.open(savedAs(saved, { address }));
    goTo('wallet');
  };
}

interface FinishProps {
  account: Address;
  owners: Recovery['owners'];
  /** Whether it is one of this browser's accounts. */
  isSaved: boolean;
}

/** Anyone may finish a recovery. Only those who have the new key are taken into the account. */
export function FinishButton({ account, owners, isSaved }: FinishProps): ReactNode {
  const { client, directory } = useApp();
  const saved = useSaved();
  const enter = useEntering(account);
  const isMine = owners.members.some((owner) => isHeld(owner, account, saved));
  const names = listOf(owners.members.map((owner) => directory.labelOf(owner)));
  const finish = useAction(async () => {
    await sendAsKey(client, 'alice', { to: account, data: modularMessages.finishRecovery() });
    await refreshed();
    if (!isMine) return `The account now belongs to ${names}`;
    enter();
    return 'The account is recovered';
  });
  if (!isSaved) {
    return (
      <Button look={isMine ? 'primary' : 'plain'} {...finish}>
        Finish the recovery
      </Button>
    );
  }
  return (
    <DialogButton look="quiet" text="Finish the recovery…" title="Finish the recovery?">
      {(close) => (
        <>
          <Notice
            tone={isMine ? 'warn' : 'bad'}
            title={isMine ? 'This replaces every owner' : 'This gives your account away'}
          >
            <p>
              Only {names} can then use {directory.nameOf(account)} and all that it holds.{' '}
              {!isMine && 'This browser did not ask for that. '}It cannot be undone.
            </p>
          </Notice>
          <div className="cluster end">
            <Button {...finish}>Hand it to {names}</Button>
            <Button look="primary" onClick={close}>
              Keep the account
            </Button>
          </div>
        </>
      )}
    </DialogButton>
  );
}
