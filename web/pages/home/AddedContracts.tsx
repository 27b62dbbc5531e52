import type { ReactNode } from 'react';
import { printable } from '../../../harness/client';
import { useApp, useSaved } from '../../app/hooks';
import { Button } from '../../ui/Button';
import { Card } from '../../ui/Card';
import { Copyable } from '../../ui/Copyable';
import { Tile } from '../../ui/Icon';
import { Row } from '../../ui/Row';
import { toast } from '../../ui/toasts';

export function AddedContracts(): ReactNode {
  const { directory, vault } = useApp();
  const { contracts } = useSaved();
  if (contracts.length === 0) return null;
  return (
    <Card title="Added contracts" about="Removing one only makes this browser forget it.">
      <ul className="rows">
        {contracts.map(({ address, name: given }) => {
          const entry = directory.at(address);
          const name = entry?.name ?? printable(given);
          function remove(): void {
            vault.removeContract(address);
            toast({ done: `Removed ${name}` });
          }
          return (
            <Row
              key={address}
              lead={<Tile icon={directory.assetAt(address) ? 'coin' : 'code'} />}
              title={name}
              end={
                <Button look="quiet" label={`Remove ${name}`} onClick={remove}>
                  Remove
                </Button>
              }
            >
              <Copyable text={address} what={`address of ${name}`} />
              {!entry && <p>It is not on the chain now. A restart or a restore took it away.</p>}
            </Row>
          );
        })}
      </ul>
    </Card>
  );
}
