import type { ReactNode } from 'react';
import { parseAddress } from '../../../harness/client';
import { modularMessages, type Credential } from '../../../harness/signers';
import { useAccountState, useApp, useSaved } from '../../app/hooks';
import { linkTo, useRoute } from '../../app/routes';
import { review } from '../../review/intent';
import { Button } from '../../ui/Button';
import { Notice } from '../../ui/Notice';
import type { AccountState } from '../../wallet/accounts';
import { fingerprintOf } from '../../wallet/keys';
import { ownershipOf } from '../../wallet/ownership';
import type { SavedAccount } from '../../wallet/vault';
import { formatTime, listOf } from '../../wallet/words';

interface AlertProps {
  account: SavedAccount;
  state: AccountState;
  /** What to call the account. */
  name: string;
}

function useLabels(): (owners: readonly Credential[]) => string {
  const { directory } = useApp();
  return (owners) => listOf(owners.map((owner) => directory.labelOf(owner)));
}

export function CancelRecoveryButton(props: {
  account: SavedAccount;
  look?: 'primary';
}): ReactNode {
  const { account, look } = props;
  const calls = [{ to: account.address, data: modularMessages.cancelRecovery() }];
  return (
    <Button look={look} onClick={() => review({ account, title: 'Cancel the recovery', calls })}>
      Cancel the recovery
    </Button>
  );
}

function RecoveryAlert({ account, state, name }: AlertProps): ReactNode {
  const { directory } = useApp();
  const labels = useLabels();
  return (
    <Notice tone="warn" title={`Someone is recovering ${name}`}>
      {state.recoveries.map(({ approvals, owners, readyAt }) => (
        <p key={approvals.join()}>
          {listOf(approvals.map((guardian) => directory.nameOf(guardian)))} approved handing it to{' '}
          {labels(owners.members)}.{' '}
          {readyAt === undefined
            ? 'That needs more approvals.'
            : `That can happen from ${formatTime(readyAt)}.`}
        </p>
      ))}
      <div className="cluster">
        <CancelRecoveryButton account={account} />
        <a href={linkTo('recover', { account: account.address })}>See the recovery</a>
      </div>
    </Notice>
  );
}

function ClaimButtons({ account, state }: Omit<AlertProps, 'name'>): ReactNode {
  const { directory, vault } = useApp();
  return state.owners.map((owner) => (
    <Button
      key={fingerprintOf(owner)}
      look="quiet"
      onClick={() => vault.hold(account.address, owner)}
    >
      {directory.labelOf(owner)} is mine
    </Button>
  ));
}

function PasskeyQuestion({ account, state, name }: AlertProps): ReactNode {
  return (
    <Notice tone="info" title={`Which owner of ${name} is yours?`}>
      <p>
        An earlier release saved it, and kept no note of a passkey without a name. If none of these
        is yours, send no more funds to it.
      </p>
      <div className="cluster">
        <ClaimButtons {...{ account, state }} />
      </div>
    </Notice>
  );
}

function LossAlert({ account, state, name }: AlertProps): ReactNode {
  const { address } = account;
  const { vault } = useApp();
  return (
    <Notice tone="bad" title={`You no longer own ${name}`}>
      <p>
        The keys that this browser had for it were removed, or replaced by a recovery. It now
        belongs to {useLabels()(state.owners)}. Send no more funds to it.
      </p>
      <div className="cluster">
        <Button onClick={() => vault.forget(account)}>Sign out of it</Button>
        <ClaimButtons {...{ account, state }} />
        {state.guardians && <a href={linkTo('recover', { account: address })}>Recover it</a>}
      </div>
    </Notice>
  );
}

function Alert({ account }: { account: SavedAccount }): ReactNode {
  const { directory } = useApp();
  const saved = useSaved();
  const { page, query } = useRoute();
  const { address } = account;
  const state = useAccountState(account).data;
  if (!state) return null;
  const name = address === saved.current ? 'this account' : directory.nameOf(address);
  const isOnShow = page === 'recover' && parseAddress(query.get('account') ?? '') === address;
  const ownership = ownershipOf(state.owners, address, saved);
  return (
    <>
      {ownership === 'lost' && <LossAlert {...{ account, state, name }} />}
      {ownership === 'unknown' && <PasskeyQuestion {...{ account, state, name }} />}
      {state.recoveries.length > 0 && !isOnShow && <RecoveryAlert {...{ account, state, name }} />}
    </>
  );
}

/** On every page, and for every account of this browser: it is being taken over, or has been. */
export function AccountAlerts(): ReactNode {
  return useSaved().accounts.map((account) => <Alert key={account.address} account={account} />);
}
