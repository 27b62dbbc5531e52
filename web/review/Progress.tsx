import { useEffect, useRef, useState, type ReactNode } from 'react';
import type { Hex } from '../../harness/client';
import { useApp } from '../app/hooks';
import { linkTo } from '../app/routes';
import { Button } from '../ui/Button';
import { ProblemNotice } from '../ui/Notice';
import { useStore } from '../ui/use-store';
import { isEnd, type Send } from '../wallet/sends';
import { StatusNotice } from './status';
import { useStanding } from './use-standing';

function Status({ send, onClose }: { send: Send; onClose: () => void }): ReactNode {
  const { sends } = useApp();
  const { hash } = send.operation;
  const standing = useStanding(send);
  // Any other end stays on the page, where it can be reviewed again.
  const hasSucceeded = standing?.status === 'included';
  useEffect(
    () => (hasSucceeded ? () => sends.dismiss(hash) : undefined),
    [hasSucceeded, sends, hash],
  );
  return (
    <>
      {standing && <StatusNotice summary={standing} />}
      {send.problem && <ProblemNotice problem={send.problem} />}
      {standing && !isEnd(standing.status) && (
        <p className="muted small">
          You can close this. It goes on, and the page says how it ends.
        </p>
      )}
      <div className={standing?.hash ? 'cluster apart' : 'cluster end'}>
        {standing?.hash && (
          <a href={linkTo('operation', { hash })} onClick={onClose}>
            See the details
          </a>
        )}
        <Button look="primary" onClick={onClose}>
          Done
        </Button>
      </div>
    </>
  );
}

export function Progress({ hash, onClose }: { hash: Hex; onClose: () => void }): ReactNode {
  const current = useStore(useApp().sends).find(({ operation }) => operation.hash === hash);
  // Another tab may dismiss it while this one still shows it.
  const [send, setSend] = useState(current);
  if (current && current !== send) setSend(current);
  const box = useRef<HTMLDivElement>(null);
  // The button that had the focus is gone.
  useEffect(() => box.current?.focus(), []);
  return (
    <div className="stack" ref={box} tabIndex={-1}>
      {send && <Status send={send} onClose={onClose} />}
    </div>
  );
}
