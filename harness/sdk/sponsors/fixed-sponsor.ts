import type { Address } from '../../base/address';
import { NO_BYTES } from '../../base/bytes';
import type { Sponsor } from '../signer';

/**
 * For a paymaster whose data needs no signature. The allow-list paymaster takes none at all.
 *
 *     await account.send({ calls, sponsor: fixedSponsor(allowList) });
 */
export function fixedSponsor(address: Address, data: Uint8Array = NO_BYTES): Sponsor {
  return { address, stubData: () => data, data: () => data };
}
