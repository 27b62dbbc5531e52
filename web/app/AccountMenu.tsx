import { useState, type ReactNode } from 'react';
import { Avatar } from '../ui/Avatar';
import { Button } from '../ui/Button';
import { Dialog } from '../ui/Dialog';
import { Icon } from '../ui/Icon';
import { Badge } from '../ui/Notice';
import { Row } from '../ui/Row';
import type { SavedAccount } from '../wallet/vault';
import { shorten } from '../wallet/words';
import { useApp, useSaved } from './hooks';
import { goTo } from './routes';

export function AccountMenu({ current }: { current: SavedAccount }): ReactNode {
  const { vault, directory } = useApp();
  const { accounts } = useSaved();
  const [isOpen, setOpen] = useState(false);
  const closing = (action: () => void) => () => {
    setOpen(false);
    action();
  };
  return (
    <>
      <button type="button" className="button account-button" onClick={() => setOpen(true)}>
        <Avatar address={current.address} size={22} />
        <span className="unseen">Account: </span>
        <span>{directory.nameOf(current.address)}</span>
        <Icon name="down" />
      </button>
      {isOpen && (
        <Dialog title="Your accounts" onClose={() => setOpen(false)}>
          <ul className="rows">
            {accounts.map(({ address }) => (
              <Row
                key={address}
                lead={<Avatar address={address} />}
                title={directory.nameOf(address)}
                end={
                  address === current.address ? (
                    <Badge tone="info">In use</Badge>
                  ) : (
                    <Button
                      look="quiet"
                      label={`Switch to ${directory.nameOf(address)}`}
                      onClick={closing(() => vault.select(address))}
                    >
                      Switch
                    </Button>
                  )
                }
              >
                <code>{shorten(address)}</code>
              </Row>
            ))}
          </ul>
          <div className="cluster apart">
            <Button onClick={closing(() => vault.forget(current))}>Sign out</Button>
            <Button look="primary" icon="plus" onClick={closing(() => goTo('welcome'))}>
              Add an account
            </Button>
          </div>
        </Dialog>
      )}
    </>
  );
}
