// What the bundler thinks of paymasters, factories and aggregators, and what they have at stake.

import type { Address, BundlerClient, PolicyJson } from '../../harness/client';
import type { ReputationJson, StakeStatusJson } from '../../harness/client';
import { AS_BALANCE, formatAmount, type Asset } from './amounts';
import { formatDuration, listOf } from './words';

export type Entity = ReputationJson & StakeStatusJson;

const UNRATED = { opsSeen: '0x0', opsIncluded: '0x0', status: 'ok' } as const;

export interface Candidates {
  declared: Address[];
  /** Other contracts. They count once they have a stake. */
  others: Address[];
}

/** The first `limit` of them. Those in trouble come first, so that the limit does not hide them. */
export async function readEntities(
  bundler: BundlerClient,
  { declared, others }: Candidates,
  limit: number,
): Promise<{ shown: Entity[]; total: number; policy: PolicyJson }> {
  const stakeOf = (address: Address): Promise<StakeStatusJson> =>
    bundler.request('aa_getStakeStatus', address);
  const [rated, policy, stakes] = await Promise.all([
    bundler.request('aa_getReputation'),
    bundler.request('aa_getPolicy'),
    Promise.all(others.map(stakeOf)),
  ]);
  const staked = stakes.flatMap(({ stakeInfo }) => (BigInt(stakeInfo.stake) ? stakeInfo.addr : []));
  const all = new Map<Address, ReputationJson>([
    ...[...declared, ...staked].map((address) => [address, { address, ...UNRATED }] as const),
    ...rated.map((entry) => [entry.address, entry] as const),
  ]);
  const first = [...all.values()]
    .sort((a, b) => Number(a.status === 'ok') - Number(b.status === 'ok'))
    .slice(0, limit);
  const shown = await Promise.all(
    first.map(async (it) => ({ ...it, ...(await stakeOf(it.address)) })),
  );
  return { shown, total: all.size, policy };
}

/** The list that decides its standing, whatever its counts. */
export function listingOf({ address }: Entity, { allow, block }: PolicyJson): string | undefined {
  if (block.includes(address)) return 'on the block list';
  return allow.includes(address) ? 'on the allow list' : undefined;
}

/** `shortfall` says why the bundler does not count it. */
export function describeStake(
  { stakeInfo, isStaked, withdrawTime }: Entity,
  policy: PolicyJson,
  native: Asset,
): { text: string; shortfall?: string } {
  const units = (hex: string): string => formatAmount(BigInt(hex), native, AS_BALANCE);
  const { stake, unstakeDelaySec } = stakeInfo;
  if (BigInt(stake) === 0n) return { text: 'None' };
  if (BigInt(withdrawTime) > 0n) return { text: units(stake), shortfall: 'It is unlocked' };
  const text = `${units(stake)} for ${formatDuration(1000n * BigInt(unstakeDelaySec))}`;
  if (isStaked) return { text };
  const leastDelay = BigInt(policy.minUnstakeDelay);
  const needs = [
    BigInt(stake) < BigInt(policy.minStake) ? `a stake of ${units(policy.minStake)}` : [],
    1000n * BigInt(unstakeDelaySec) < leastDelay ? `a delay of ${formatDuration(leastDelay)}` : [],
  ];
  return { text, shortfall: `It needs ${listOf(needs.flat())}` };
}
