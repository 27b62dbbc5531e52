import { useState, type ReactNode } from 'react';
import type { Hex } from '../../harness/client';
import { useAccountState } from '../app/hooks';
import { Dialog } from '../ui/Dialog';
import { Loaded } from '../ui/states';
import { useStore } from '../ui/use-store';
import { underReview, type Intent } from './intent';
import { Progress } from './Progress';
import { Review } from './Review';

function Steps({ intent }: { intent: Intent }): ReactNode {
  const [hash, setHash] = useState<Hex>();
  const account = useAccountState(intent.account);
  const close = (): void => underReview.set(undefined);
  function onSent(sent: Hex): void {
    setHash(sent);
    intent.onSent?.();
  }
  return (
    <Dialog title={hash ? 'Your operation' : intent.title} onClose={close}>
      {hash ? (
        <Progress hash={hash} onClose={close} />
      ) : (
        <Loaded query={account}>
          {(state) => <Review intent={intent} account={state} onSent={onSent} onBack={close} />}
        </Loaded>
      )}
    </Dialog>
  );
}

export function ReviewDialog(): ReactNode {
  const intent = useStore(underReview);
  return intent && <Steps intent={intent} />;
}
