import type { Address } from '../../base/address';
import type { Entity, Role } from '../entities';
import { entitiesOfEntry, type PoolEntry } from './pool';

function stakedIn(entry: PoolEntry, role: Role): Entity | undefined {
  return entitiesOfEntry(entry).find(
    (entity) => entity.role === role && entry.validation.staked.includes(entity.address),
  );
}

/** Whose reputation suffers when an entity of a pending operation is at fault. */
export function responsibleFor(entry: PoolEntry, atFault: Entity): Entity {
  // EREP-020: a staked factory vouches for the account that it deploys.
  if (atFault.role === 'account') return stakedIn(entry, 'factory') ?? atFault;
  if (atFault.role === 'factory') return atFault;
  // EREP-030: a staked account chose its paymaster and aggregator.
  return stakedIn(entry, 'account') ?? atFault;
}

/**
 * The entities whose seen count is taken back when a pending operation turns invalid: a paymaster
 * (EREP-015) or an aggregator (EREP-016) that is not responsible for the fault.
 */
export function excusedFrom(entry: PoolEntry, atFault: Entity): Address[] {
  const responsible = responsibleFor(entry, atFault);
  return entitiesOfEntry(entry)
    .filter(({ role }) => role === 'paymaster' || role === 'aggregator')
    .map(({ address }) => address)
    .filter((address) => address !== responsible.address && entry.counted.includes(address));
}
