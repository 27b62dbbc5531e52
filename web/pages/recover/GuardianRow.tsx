import type { ReactNode } from 'react';
import { DEV_NAMES, devKey, type Address } from '../../../harness/client';
import { modularMessages, type Recovery } from '../../../harness/signers';
import { useApp, useSaved } from '../../app/hooks';
import { review } from '../../review/intent';
import { Avatar } from '../../ui/Avatar';
import { Button } from '../../ui/Button';
import { Badge } from '../../ui/Notice';
import { Row } from '../../ui/Row';
import { useAction } from '../../ui/toasts';

interface GuardianRowProps {
  account: Address;
  guardian: Address;
  proposal: Recovery;
}

/** A development key approves by an extrinsic, and an account of this browser by an operation. */
export function GuardianRow({ account, guardian, proposal }: GuardianRowProps): ReactNode {
  const app = useApp();
  const name = app.directory.nameOf(guardian);
  const key = DEV_NAMES.map((it) => devKey(it)).find(({ address }) => address === guardian);
  const own = useSaved().accounts.find(({ address }) => address === guardian);
  const hasApproved = proposal.approvals.includes(guardian);
  const verb = hasApproved ? 'Withdraw' : 'Approve';
  const act = useAction(async () => {
    const data = hasApproved
      ? modularMessages.withdrawApproval()
      : modularMessages.approveRecovery(proposal.owners);
    const call = { to: account, data };
    if (key) await app.client.transact(key, call);
    else if (own) review({ account: own, title: `${verb} as ${name}`, calls: [call] });
    return undefined;
  });
  return (
    <Row
      lead={<Avatar address={guardian} />}
      title={name}
      end={
        <>
          {hasApproved && <Badge tone="good">Approved</Badge>}
          {(key ?? own) && (
            <Button look="quiet" label={`${verb} as ${name}`} {...act}>
              {verb}
            </Button>
          )}
        </>
      }
    >
      {key ? 'Development key' : own ? 'Your account' : 'Signs elsewhere'}
    </Row>
  );
}
