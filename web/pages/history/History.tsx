import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { Address } from '../../../harness/client';
import { LIVE, useApp } from '../../app/hooks';
import { Button } from '../../ui/Button';
import { Empty, Loaded } from '../../ui/states';
import { OperationList } from './OperationList';

interface HistoryProps {
  /** Without one, it shows everyone's. */
  sender?: Address;
  /** How many it shows at first, and how many more at each click. */
  step: number;
}

/** The bundler's record, so it is the same in every browser. The latest come first. */
export function History({ sender, step }: HistoryProps): ReactNode {
  const { bundler } = useApp();
  const [limit, setLimit] = useState(step);
  const history = useQuery({
    queryKey: [LIVE, 'history', sender, limit],
    queryFn: () => bundler.request('aa_getHistory', sender ?? null, limit + 1),
    placeholderData: keepPreviousData,
  });
  return (
    <Loaded query={history}>
      {(operations) =>
        operations.length === 0 ? (
          <Empty icon="clock" title="No operations yet">
            Each one appears here as soon as it is sent.
          </Empty>
        ) : (
          <>
            <OperationList operations={operations.slice(0, limit)} withSenders={!sender} />
            {operations.length > limit && (
              <Button look="quiet" onClick={() => setLimit(limit + step)}>
                Show older ones
              </Button>
            )}
          </>
        )
      }
    </Loaded>
  );
}
