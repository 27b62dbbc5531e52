import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { LIVE, useApp } from '../../app/hooks';
import { Button } from '../../ui/Button';
import { Card } from '../../ui/Card';
import { Badge } from '../../ui/Notice';
import { Table } from '../../ui/Table';
import { Loaded } from '../../ui/states';
import { AS_BALANCE, formatAmount } from '../../wallet/amounts';
import { describeStake, listingOf, readEntities } from '../../wallet/entities';

const STEP = 30;
const STANDINGS = {
  banned: <Badge tone="bad">Banned</Badge>,
  throttled: <Badge tone="warn">Throttled</Badge>,
  ok: <Badge tone="good">OK</Badge>,
};

export function Entities(): ReactNode {
  const { bundler, directory } = useApp();
  const { native, setup, entries } = directory;
  const [limit, setLimit] = useState(STEP);
  const declared = setup.named.filter((it) => it.isEntity).map((it) => it.address);
  const others = entries.flatMap(({ abi, address }) =>
    abi && !declared.includes(address) ? address : [],
  );
  const entities = useQuery({
    queryKey: [LIVE, 'entities', declared, others, limit],
    queryFn: () => readEntities(bundler, { declared, others }, limit),
    placeholderData: keepPreviousData,
  });
  return (
    <Card
      title="Reputation and stakes"
      about="Paymasters, factories, aggregators and all that the bundler rates."
    >
      <Loaded query={entities}>
        {({ shown, total, policy }) => (
          <>
            <Table
              label="Entities"
              items={shown}
              keyOf={({ address }) => address}
              columns={{
                Entity: ({ address }) => <strong>{directory.nameOf(address)}</strong>,
                Standing: (entity) => (
                  <>
                    {STANDINGS[entity.status]}{' '}
                    <span className="muted small">{listingOf(entity, policy)}</span>
                  </>
                ),
                Seen: ({ opsSeen }) => Number(opsSeen),
                Included: ({ opsIncluded }) => Number(opsIncluded),
                Deposit: ({ deposit }) => formatAmount(BigInt(deposit), native, AS_BALANCE),
                Stake: (entity) => {
                  const { text, shortfall } = describeStake(entity, policy, native);
                  return (
                    <>
                      {text}
                      {shortfall && <p className="reason small">{shortfall}</p>}
                    </>
                  );
                },
              }}
            />
            {total > shown.length && (
              <div className="cluster apart">
                <p className="muted">
                  These are {shown.length} of {total}, those in trouble first.
                </p>
                <Button look="quiet" onClick={() => setLimit(limit + STEP)}>
                  Show more
                </Button>
              </div>
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}
