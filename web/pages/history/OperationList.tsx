import type { ReactNode } from 'react';
import type { StatusJson } from '../../../harness/client';
import { useApp } from '../../app/hooks';
import { linkTo } from '../../app/routes';
import { StatusBadge } from '../../review/status';
import { Tile } from '../../ui/Icon';
import { Row } from '../../ui/Row';
import { summarise } from '../../wallet/summary';
import { shorten } from '../../wallet/words';

interface OperationListProps {
  operations: readonly StatusJson[];
  withSenders?: boolean;
}

export function OperationList({ operations, withSenders }: OperationListProps): ReactNode {
  const { directory } = useApp();
  return (
    <ul className="rows operations">
      {operations.map((operation) => {
        const { hash, title, status, reason, block, fee, sender } = summarise(operation, directory);
        const facts = [
          withSenders && sender && directory.nameOf(sender),
          block ? `Block ${block.number}` : shorten(hash),
          !withSenders && fee && `Fee: ${fee}`,
        ];
        return (
          <Row
            key={hash}
            lead={<Tile icon={title.startsWith('Send') ? 'send' : 'code'} />}
            title={
              <a className="row-link" href={linkTo('operation', { hash })}>
                {title}
              </a>
            }
            end={<StatusBadge status={status} />}
          >
            <p>{facts.filter(Boolean).join(' · ')}</p>
            {reason && <p className="reason">{reason}</p>}
          </Row>
        );
      })}
    </ul>
  );
}
