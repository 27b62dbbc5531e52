import type { ReactNode } from 'react';
import { modularMessages } from '../../../harness/signers';
import { useAccountState, useApp } from '../../app/hooks';
import { linkTo } from '../../app/routes';
import { review } from '../../review/intent';
import { Button } from '../../ui/Button';
import { Notice } from '../../ui/Notice';
import type { SavedAccount } from '../../wallet/vault';
import { formatTime, listOf } from '../../wallet/words';

/** Warns the owners for as long as guardians back a recovery, so that they can cancel it. */
export function RecoveryAlert({ account }: { account: SavedAccount }): ReactNode {
  const { directory } = useApp();
  const recoveries = useAccountState(account).data?.recoveries ?? [];
  if (recoveries.length === 0) return null;
  const calls = [{ to: account.address, data: modularMessages.cancelRecovery() }];
  return (
    <Notice tone="warn" title="Someone is recovering this account">
      {recoveries.map(({ approvals, owners, readyAt }) => (
        <p key={approvals.join()}>
          {listOf(approvals.map((guardian) => directory.nameOf(guardian)))} approved handing it to{' '}
          {listOf(owners.members.map((owner) => directory.labelOf(owner)))}.{' '}
          {readyAt === undefined
            ? 'That needs more approvals.'
            : `That can happen from ${formatTime(readyAt)}.`}
        </p>
      ))}
      <div className="cluster">
        <Button onClick={() => review({ account, title: 'Cancel the recovery', calls })}>
          Cancel the recovery
        </Button>
        <a href={linkTo('recover', { account: account.address })}>See the recovery</a>
      </div>
    </Notice>
  );
}
