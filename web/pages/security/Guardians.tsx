import type { ReactNode } from 'react';
import { modularMessages } from '../../../harness/signers';
import { useApp } from '../../app/hooks';
import { linkTo } from '../../app/routes';
import { Avatar } from '../../ui/Avatar';
import { Card } from '../../ui/Card';
import { DialogButton } from '../../ui/Dialog';
import { Row } from '../../ui/Row';
import { Empty } from '../../ui/states';
import { formatDuration, shorten } from '../../wallet/words';
import { GuardiansForm } from './GuardiansForm';
import type { SettingsProps } from './settings';

export function Guardians({ account, state: { guardians }, change }: SettingsProps): ReactNode {
  const { directory } = useApp();
  const title = guardians ? 'Change the guardians' : 'Set guardians';
  const edit = (
    <DialogButton look="quiet" icon={guardians ? undefined : 'plus'} text={title}>
      {(close) => (
        <GuardiansForm
          account={account.address}
          current={guardians}
          onGuardians={(chosen, draft) =>
            change(title, [modularMessages.setGuardians(chosen)], { draft, onSent: close })
          }
        />
      )}
    </DialogButton>
  );
  return (
    <Card title="Guardians" about="Together they can replace the owners." actions={edit}>
      {guardians ? (
        <>
          <ul className="rows">
            {guardians.members.map((member) => (
              <Row key={member} lead={<Avatar address={member} />} title={directory.nameOf(member)}>
                {shorten(member)}
              </Row>
            ))}
          </ul>
          <p className="well">
            A recovery needs {guardians.threshold} of {guardians.members.length}. The owners then
            have {formatDuration(guardians.delay)} to cancel it. Keep this account&apos;s address:
            you need it to{' '}
            <a href={linkTo('recover', { account: account.address })}>start a recovery</a>.
          </p>
        </>
      ) : (
        <Empty icon="people" title="No guardians">
          Without them, losing every owner means losing the account.
        </Empty>
      )}
    </Card>
  );
}
