import { useState, type ReactNode } from 'react';
import { modularMessages, type Credential } from '../../../harness/signers';
import { useApp } from '../../app/hooks';
import { Button } from '../../ui/Button';
import { Card } from '../../ui/Card';
import { DialogButton } from '../../ui/Dialog';
import { Form } from '../../ui/Form';
import { Tile } from '../../ui/Icon';
import { Row } from '../../ui/Row';
import { ThresholdField } from '../../ui/fields';
import { devNameOf, fingerprintOf } from '../../wallet/keys';
import { count, shorten } from '../../wallet/words';
import { NewOwnerForm } from './NewOwnerForm';
import type { SettingsProps } from './settings';

function kindOf(owner: Credential): string {
  if (owner.scheme === 'passkey') return 'Passkey';
  return devNameOf(owner) ? 'Development key' : `${owner.scheme} key`;
}

function ThresholdForm({ state, change }: Omit<SettingsProps, 'account'>): ReactNode {
  const [threshold, setThreshold] = useState(state.threshold);
  return (
    <Form
      submit="Review"
      onSubmit={() => change('Change the signatures', modularMessages.setThreshold(threshold))}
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

  function remove(owner: Credential): void {
    const left = owners.length - 1;
    const lowering = threshold > left ? [modularMessages.setThreshold(left)] : [];
    change('Remove an owner', ...lowering, modularMessages.removeOwner(owner));
  }

  const add = (
    <DialogButton look="quiet" icon="plus" text="Add an owner">
      {(close) => (
        <NewOwnerForm
          account={account.address}
          besides={owners}
          onOwner={(owner) => {
            close();
            change('Add an owner', modularMessages.addOwner(owner));
          }}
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
            {kindOf(owner)} · {shorten(fingerprintOf(owner))}
          </Row>
        ))}
      </ul>
      {owners.length > 1 && (
        <div className="well cluster apart">
          <p>
            {threshold} of {count(owners.length, 'owner')} must sign.
          </p>
          <DialogButton look="quiet" text="Change the number" title="Change the signatures">
            {(close) => (
              <ThresholdForm
                state={state}
                change={(...what) => {
                  close();
                  change(...what);
                }}
              />
            )}
          </DialogButton>
        </div>
      )}
    </Card>
  );
}
