import type { ReactNode } from 'react';
import { DEV_NAMES, devKey, type Address } from '../../../harness/client';
import { modularMessages, type Recovery } from '../../../harness/signers';
import { useApp, useSaved } from '../../app/hooks';
import { refreshed } from '../../app/queries';
import { review } from '../../review/intent';
import { Avatar } from '../../ui/Avatar';
import { Button } from '../../ui/Button';
import { Row } from '../../ui/Row';
import { useAction } from '../../ui/toasts';
import { sendAsKey } from '../../wallet/recovery';

interface GuardianRowProps {
  account: Address;
  guardian: Address;
  proposal: Recovery;
}

/** A development key approves by an extrinsic, and an account of this browser by an operation. */
export function GuardianRow({ account, guardian, proposal }: GuardianRowProps): ReactNode {
  const { client, directory } = useApp();
  const name = directory.nameOf(guardian);
  const key = DEV_NAMES.find((it) => devKey(it).address === guardian);
  const own = useSaved().accounts.find(({ address }) => address === guardian);
  const canAct = Boolean(key ?? own);
  const hasApproved = proposal.approvals.includes(guardian);

  async function send(title: string, data: Uint8Array): Promise<undefined> {
    const call = { to: account, data };
    if (key) await sendAsKey(client, key, call).then(refreshed);
    else if (own) review({ account: own, title, calls: [call] });
  }
  const approve = useAction(() =>
    send(`Approve as ${name}`, modularMessages.approveRecovery(proposal.owners)),
  );
  const withdraw = useAction(() => send(`Withdraw as ${name}`, modularMessages.withdrawApproval()));

  // The two have places of their own, so that a second click cannot undo the first.
  const approval = (
    <Button
      look="quiet"
      icon={hasApproved ? 'check' : undefined}
      label={hasApproved ? `Approved by ${name}` : `Approve as ${name}`}
      disabled={hasApproved}
      {...approve}
    >
      {hasApproved ? 'Approved' : 'Approve'}
    </Button>
  );
  return (
    <Row
      lead={<Avatar address={guardian} />}
      title={name}
      end={(canAct || hasApproved) && approval}
    >
      <span className="cluster">
        {key ? 'Development key' : own ? 'Your account' : 'Signs elsewhere'}
        {canAct && hasApproved && (
          <Button look="quiet" label={`Withdraw as ${name}`} {...withdraw}>
            Withdraw
          </Button>
        )}
      </span>
    </Row>
  );
}
