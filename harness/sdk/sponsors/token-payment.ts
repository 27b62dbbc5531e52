import { toAddress, type Address } from '../../base/address';
import type { ChainState } from '../../chain/chain';
import { messageInput, selectorOf } from '../../protocol/codecs';
import { STAND_IN_COST } from '../../protocol/cost';
import { approve, queryAmount } from '../assets';
import { queryRaw } from '../dry-run';
import type { Sponsor } from '../signer';
import { tokensFor, tokenSponsor } from './token-sponsor';

/** A sponsor that the account pays in a PSP22 token. */
export interface TokenPayment extends Required<Sponsor> {
  readonly token: Address;
  /** The tokens for one UNIT. The paymaster refuses the operation if it has risen since. */
  readonly price: bigint;
  /** The most tokens that an operation with this `maxCost` can be charged. */
  maxTokens(maxCost: bigint): bigint;
}

/** It pays in arrears, so that the operation can hold the approval, and of no more than its own fee. */
export async function tokenPayment(state: ChainState, address: Address): Promise<TokenPayment> {
  const [price, output] = await Promise.all([
    queryAmount(state, address, messageInput(selectorOf('price'))),
    queryRaw(state, address, messageInput(selectorOf('token'))),
  ]);
  const token = toAddress(output.subarray(1));
  const maxTokens = (maxCost: bigint): bigint => tokensFor(maxCost, price);
  // Small enough for a session key's limit. As with the real allowance, some of it is left over.
  const standIn = maxTokens(STAND_IN_COST) + 1n;
  return {
    ...tokenSponsor({ address, maxPrice: price, inArrears: true }),
    ...{ token, price, maxTokens },
    calls: (maxCost) => [
      approve(address, maxCost === undefined ? standIn : maxTokens(maxCost), token),
    ],
  };
}
