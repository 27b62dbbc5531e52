import type { ReactNode } from 'react';
import { modularMessages, type SessionGrant } from '../../../harness/signers';
import { useApp, useLive, useTiming } from '../../app/hooks';
import { Button } from '../../ui/Button';
import { Card } from '../../ui/Card';
import { DialogButton } from '../../ui/Dialog';
import { Facts } from '../../ui/Facts';
import { Badge, Notice } from '../../ui/Notice';
import { Empty, Loaded } from '../../ui/states';
import { openAccount } from '../../wallet/accounts';
import { describeSession } from '../../wallet/describe-session';
import { fingerprintOf } from '../../wallet/keys';
import { risksOfOldCode } from '../../wallet/risks/sessions';
import { problemOf, renewalOf } from '../../wallet/sessions';
import { formatTime } from '../../wallet/words';
import { ClockNote } from '../devnet/Clock';
import { SessionForm } from './SessionForm';
import type { SettingsProps } from './settings';

function SessionRow({ grant, onRevoke }: { grant: SessionGrant; onRevoke: () => void }): ReactNode {
  const { directory } = useApp();
  const { policy, spent } = grant;
  const timing = useTiming();
  const problem = timing && problemOf(policy, timing);
  const renewal = timing && renewalOf(policy, timing.now);
  const label = directory.labelOf(policy.key);
  const { allowed, fees, time } = describeSession(policy, directory, spent);
  return (
    <li className="session stack tight">
      <div className="cluster apart">
        <h3 className="cluster">
          {label}
          {problem && <Badge tone="warn">{problem}</Badge>}
        </h3>
        <Button look="quiet" label={`Revoke ${label}`} onClick={onRevoke}>
          Revoke
        </Button>
      </div>
      <Facts
        items={{
          Calls: `${problem ? 'While it is valid, it may' : 'May still'} ${allowed}.`,
          Fees: fees,
          Time: renewal === undefined ? time : `${time} That is next on ${formatTime(renewal)}.`,
        }}
      />
    </li>
  );
}

export function Sessions({ account, change }: SettingsProps): ReactNode {
  const app = useApp();
  const grants = useLive(['sessions', account.address], async () =>
    (await openAccount(app, account)).sessionGrants(),
  );
  const risks = useLive(['old code', account.address], () => risksOfOldCode({ ...app, account }));
  const add = (
    <DialogButton look="quiet" icon="plus" text="Add a session key">
      {(close) => (
        <SessionForm
          account={account.address}
          onSession={(session, draft) =>
            change('Add a session key', [modularMessages.addSession(session)], {
              draft,
              onSent: close,
            })
          }
        />
      )}
    </DialogButton>
  );
  return (
    <Card title="Session keys" about="They sign without a prompt, within limits." actions={add}>
      <Loaded query={grants}>
        {(all) =>
          all.length === 0 ? (
            <Empty icon="clock" title="No session keys">
              Add one for small or frequent payments.
            </Empty>
          ) : (
            <>
              {risks.data?.map(({ title, text }) => (
                <Notice key={title} tone="warn" title={title}>
                  <p>{text}</p>
                </Notice>
              ))}
              <ul className="rows">
                {all.map((grant) => (
                  <SessionRow
                    key={fingerprintOf(grant.policy.key)}
                    grant={grant}
                    onRevoke={() =>
                      change('Revoke a session key', [
                        modularMessages.removeSession(grant.policy.key),
                      ])
                    }
                  />
                ))}
              </ul>
              <div className="well stack tight">
                <p className="muted small">
                  An operation uses up the most that it could have cost, whoever pays. So the limit
                  for fees runs out faster than the fees in the history add up.
                </p>
                <ClockNote />
              </div>
            </>
          )
        }
      </Loaded>
    </Card>
  );
}
