import { bool, Struct } from 'scale-ts';
import type { Address } from '../../base/address';
import { UNIT } from '../../base/amount';
import { u128 } from '../../protocol/codecs';
import { divideUp } from '../../protocol/cost';
import type { Sponsor } from '../signer';
import { fixedSponsor } from './fixed-sponsor';

export interface TokenSponsorOptions {
  address: Address;
  /** The highest price that the sender agrees to, in tokens for one UNIT. */
  maxPrice: bigint;
  /** Pays after the execution, whose calls may then be what approves the paymaster. */
  inArrears?: boolean | undefined;
}

const terms = Struct({ maxPrice: u128, inArrears: bool });

/**
 * Pays through a `token_paymaster`, which the sender must allow to take its tokens.
 *
 *     await account.send({ calls, sponsor: tokenSponsor({ address, maxPrice }) });
 */
export function tokenSponsor(options: TokenSponsorOptions): Sponsor {
  const { address, maxPrice, inArrears = false } = options;
  return fixedSponsor(address, terms.enc({ maxPrice, inArrears }));
}

/**
 * What a cost comes to in tokens. The sender must hold one more than its prefund comes to.
 *
 *     const most = tokensFor(prepared.maxCost, price);
 */
export function tokensFor(cost: bigint, price: bigint): bigint {
  return divideUp(cost * price, UNIT);
}
