import { existentialDeposit } from '../chain/accounts';
import { isEvent, type ChainEvent } from '../chain/events';
import type { RuntimeMetadata } from '../chain/metadata';
import { asInteger } from '../scale/value';

/**
 * What the origin of a call really paid for storage, by its events. The pallet's own figure can be
 * lower: it nets refunds that it then cannot pay, since it settles them before the charges.
 */
export function depositPaid(events: readonly ChainEvent[], metadata: RuntimeMetadata): bigint {
  let sum = 0n;
  for (const event of events) {
    const is = (name: string): boolean => isEvent(event, 'Contracts', name);
    if (is('StorageDepositTransferredAndHeld')) sum += asInteger(event.fields.amount);
    if (is('StorageDepositTransferredAndReleased')) sum -= asInteger(event.fields.amount);
    if (is('Instantiated')) sum += existentialDeposit(metadata);
  }
  return sum;
}
