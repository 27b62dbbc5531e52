import { useEffect, useRef, type ReactNode } from 'react';
import type { Hex } from '../../harness/client';
import { useOperation } from '../app/hooks';
import { linkTo } from '../app/routes';
import { Button } from '../ui/Button';
import { Loaded } from '../ui/states';
import { StatusNotice } from './status';

export function Progress({ hash, onClose }: { hash: Hex; onClose: () => void }): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  // The button that had the focus is gone.
  useEffect(() => box.current?.focus(), []);
  return (
    <div className="stack" ref={box} tabIndex={-1}>
      <Loaded query={useOperation(hash)}>{(summary) => <StatusNotice summary={summary} />}</Loaded>
      <div className="cluster apart">
        <a href={linkTo('operation', { hash })} onClick={onClose}>
          See the details
        </a>
        <Button look="primary" onClick={onClose}>
          Done
        </Button>
      </div>
    </div>
  );
}
