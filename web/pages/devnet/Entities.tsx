import type { ReactNode } from 'react';
import type {
  Address,
  BundlerClient,
  ReputationJson,
  StakeStatusJson,
} from '../../../harness/client';
import { useApp, useLive } from '../../app/hooks';
import { Card } from '../../ui/Card';
import { Badge } from '../../ui/Notice';
import { Table } from '../../ui/Table';
import { Loaded } from '../../ui/states';
import { AS_BALANCE, formatAmount, type Asset } from '../../wallet/amounts';
import { formatDuration } from '../../wallet/words';

const MAX_SHOWN = 30;
const STANDINGS = {
  banned: <Badge tone="bad">Banned</Badge>,
  throttled: <Badge tone="warn">Throttled</Badge>,
  ok: <Badge tone="good">OK</Badge>,
};

type Entity = ReputationJson & StakeStatusJson;

/** Those in trouble come first, so that the limit does not hide them. */
async function readEntities(bundler: BundlerClient, declared: Address[]): Promise<Entity[]> {
  const rated = await bundler.request('aa_getReputation');
  const entries = new Map<Address, ReputationJson>([
    ...declared.map(
      (address) =>
        [address, { address, opsSeen: '0x0', opsIncluded: '0x0', status: 'ok' }] as const,
    ),
    ...rated.map((entry) => [entry.address, entry] as const),
  ]);
  const shown = [...entries.values()]
    .sort((a, b) => Number(a.status === 'ok') - Number(b.status === 'ok'))
    .slice(0, MAX_SHOWN);
  return Promise.all(
    shown.map(async (entry) => ({
      ...entry,
      ...(await bundler.request('aa_getStakeStatus', entry.address)),
    })),
  );
}

const units = (hex: string, native: Asset): string => formatAmount(BigInt(hex), native, AS_BALANCE);

function stakeOf({ stakeInfo, isStaked, withdrawTime }: Entity, native: Asset): string {
  if (BigInt(stakeInfo.stake) === 0n) return 'None';
  if (BigInt(withdrawTime) > 0n) return `${units(stakeInfo.stake, native)}, unlocked`;
  const delay = formatDuration(1000n * BigInt(stakeInfo.unstakeDelaySec));
  return `${units(stakeInfo.stake, native)} for ${delay}${isStaked ? '' : ', too little'}`;
}

export function Entities(): ReactNode {
  const { bundler, directory } = useApp();
  const declared = directory.setup.named.filter((it) => it.isEntity).map((it) => it.address);
  const entities = useLive(['entities', declared], () => readEntities(bundler, declared));
  return (
    <Card
      title="Reputation and stakes"
      about="Paymasters, factories and all that the bundler rates."
    >
      <Loaded query={entities}>
        {(all) => (
          <Table
            label="Entities"
            items={all}
            keyOf={({ address }) => address}
            columns={{
              Entity: ({ address }) => <strong>{directory.nameOf(address)}</strong>,
              Standing: ({ status }) => STANDINGS[status],
              Seen: ({ opsSeen }) => Number(opsSeen),
              Included: ({ opsIncluded }) => Number(opsIncluded),
              Deposit: ({ deposit }) => units(deposit, directory.native),
              Stake: (entity) => stakeOf(entity, directory.native),
            }}
          />
        )}
      </Loaded>
    </Card>
  );
}
