import { useState, type ReactNode } from 'react';
import { modularMessages, type Credential } from '../../../harness/signers';
import { useApp, useSaved } from '../../app/hooks';
import { Button } from '../../ui/Button';
import { Card } from '../../ui/Card';
import { DialogButton } from '../../ui/Dialog';
import { Form } from '../../ui/Form';
import { Tile } from '../../ui/Icon';
import { Row } from '../../ui/Row';
import { ThresholdField } from '../../ui/fields';
import { devNameOf, extensionKeyOf, fingerprintOf } from '../../wallet/keys';
import { signersAmong } from '../../wallet/ownership';
import type { Saved } from '../../wallet/vault';
import { count, shorten } from '../../wallet/words';
import { NewOwnerForm } from './NewOwnerForm';
import type { SettingsProps } from './settings';

function kindOf(owner: Credential, saved: Saved): string {
  if (extensionKeyOf(owner, saved)) return 'Extension key';
  if (owner.scheme === 'passkey') return 'Passkey';
  return devNameOf(owner) ? 'Development key' : `${owner.scheme} key`;
}

function ThresholdForm(props: Omit<SettingsProps, 'account'> & { close: () => void }): ReactNode {
  const { state, change, close } = props;
  const [threshold, setThreshold] = useState(state.threshold);
  const messages = [modularMessages.setThreshold(threshold)];
  return (
    <Form
      submit="Review"
      onSubmit={() => change('Change the signatures', messages, { onSent: close })}
    >
      <ThresholdField
        label="Signatures needed"
        of={state.owners.length}
        value={threshold}
        onChange={setThreshold}
      />
    </Form>
  );
}

export function Owners({ account, state, change }: SettingsProps): ReactNode {
  const { directory } = useApp();
  const { owners, threshold } = state;
  const saved = useSaved();
  const usable = signersAmong(owners, account.address, saved);

  function remove(owner: Credential): void {
    const left = owners.length - 1;
    const lowering = threshold > left ? [modularMessages.setThreshold(left)] : [];
    change('Remove an owner', [...lowering, modularMessages.removeOwner(owner)]);
  }

  const add = (
    <DialogButton look="quiet" icon="plus" text="Add an owner">
      {(close) => (
        <NewOwnerForm
          account={account.address}
          owners={owners}
          onOwner={(owner) =>
            change('Add an owner', [modularMessages.addOwner(owner)], { onSent: close })
          }
        />
      )}
    </DialogButton>
  );
  return (
    <Card title="Owners" about="Passkeys and keys with full control." actions={add}>
      <ul className="rows">
        {owners.map((owner) => (
          <Row
            key={fingerprintOf(owner)}
            lead={<Tile icon={owner.scheme === 'passkey' ? 'passkey' : 'key'} />}
            title={directory.labelOf(owner)}
            end={
              owners.length > 1 && (
                <Button
                  look="quiet"
                  label={`Remove ${directory.labelOf(owner)}`}
                  onClick={() => remove(owner)}
                >
                  Remove
                </Button>
              )
            }
          >
            {kindOf(owner, saved)} · {shorten(fingerprintOf(owner))}
            {!usable.includes(owner) && ' · not known to sign in this browser'}
          </Row>
        ))}
      </ul>
      {owners.length > 1 && (
        <div className="well cluster apart">
          <p>
            {threshold} of {count(owners.length, 'owner')} must sign.
          </p>
          <DialogButton look="quiet" text="Change the number" title="Change the signatures">
            {(close) => <ThresholdForm {...{ state, change, close }} />}
          </DialogButton>
        </div>
      )}
    </Card>
  );
}
