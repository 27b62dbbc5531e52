import type { ReactNode } from 'react';
import { modularMessages, type Session } from '../../../harness/signers';
import { useApp, useHead } from '../../app/hooks';
import { Button } from '../../ui/Button';
import { Card } from '../../ui/Card';
import { DialogButton } from '../../ui/Dialog';
import { Tile } from '../../ui/Icon';
import { Badge } from '../../ui/Notice';
import { Row } from '../../ui/Row';
import { Empty } from '../../ui/states';
import { AS_BALANCE, formatAmount } from '../../wallet/amounts';
import { describePermission } from '../../wallet/describe-call';
import { fingerprintOf } from '../../wallet/keys';
import { formatTime, listOf } from '../../wallet/words';
import { SessionForm } from './SessionForm';
import type { SettingsProps } from './settings';

function SessionRow({ session, onRevoke }: { session: Session; onRevoke: () => void }): ReactNode {
  const { directory } = useApp();
  const { key, permissions, validUntil, feeLimit } = session;
  const now = useHead()?.timestamp ?? 0;
  const label = directory.labelOf(key);
  const allowed = permissions.map((permission) => describePermission(permission, directory));
  return (
    <Row
      lead={<Tile icon="clock" />}
      title={label}
      end={
        <>
          {validUntil !== undefined && validUntil < now && <Badge tone="warn">Expired</Badge>}
          <Button look="quiet" label={`Revoke ${label}`} onClick={onRevoke}>
            Revoke
          </Button>
        </>
      }
    >
      <p>May still {listOf(allowed) || 'make no calls'}</p>
      <p>
        {validUntil === undefined ? 'No end' : `Until ${formatTime(validUntil)}`} ·{' '}
        {formatAmount(feeLimit, directory.native, AS_BALANCE)} left for fees
      </p>
    </Row>
  );
}

export function Sessions({ state, change }: SettingsProps): ReactNode {
  const add = (
    <DialogButton look="quiet" icon="plus" text="Add a session key">
      {(close) => (
        <SessionForm
          onSession={(session) => {
            close();
            change('Add a session key', modularMessages.addSession(session));
          }}
        />
      )}
    </DialogButton>
  );
  return (
    <Card title="Session keys" about="They sign without a prompt, within limits." actions={add}>
      {state.sessions.length === 0 ? (
        <Empty icon="clock" title="No session keys">
          Add one for small or frequent payments.
        </Empty>
      ) : (
        <ul className="rows">
          {state.sessions.map((session) => (
            <SessionRow
              key={fingerprintOf(session.key)}
              session={session}
              onRevoke={() =>
                change('Revoke a session key', modularMessages.removeSession(session.key))
              }
            />
          ))}
        </ul>
      )}
    </Card>
  );
}
