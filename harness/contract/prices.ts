import { largest } from '../base/amount';
import { NO_BYTES } from '../base/bytes';
import { devKey } from '../base/keys';
import { existentialDeposit } from '../chain/accounts';
import type { ChainState } from '../chain/chain';
import { blankExtrinsic, feeInAdvance } from '../chain/fees';
import type { RuntimeMetadata } from '../chain/metadata';
import { asInteger } from '../scale/value';
import { encodeRequest } from './request';

export interface StoragePrices {
  depositPerItem: bigint;
  depositPerByte: bigint;
}

export function storagePrices(metadata: RuntimeMetadata): StoragePrices {
  const price = (of: string): bigint => asInteger(metadata.constant(`Contracts.DepositPer${of}`));
  return { depositPerItem: price('Item'), depositPerByte: price('Byte') };
}

/**
 * An amount that buys plenty of storage on this chain: ten items, 200 kB or a thousand accounts.
 * Allowances for deposits are multiples of it. On our own runtime it is 1 UNIT.
 */
export function ampleDeposit(metadata: RuntimeMetadata): bigint {
  const { depositPerItem, depositPerByte } = storagePrices(metadata);
  const costs = [
    10n * depositPerItem,
    200_000n * depositPerByte,
    1000n * existentialDeposit(metadata),
  ];
  return largest(costs);
}

/** More than any call's storage costs, and far from overflowing a balance. */
export function boundlessDeposit(metadata: RuntimeMetadata): bigint {
  return 1_000_000n * ampleDeposit(metadata);
}

const limitFees = new WeakMap<RuntimeMetadata, bigint>();

/** About what is withdrawn in advance for a call with the default weight limit. It is asked once. */
export async function defaultLimitFee(state: ChainState): Promise<bigint> {
  const { metadata } = state;
  let fee = limitFees.get(metadata);
  if (fee === undefined) {
    const key = devKey('alice');
    const call = encodeRequest(metadata, { origin: key.address, to: key.address, input: NO_BYTES });
    ({ fee } = await feeInAdvance(state, blankExtrinsic(metadata, key, call)));
    limitFees.set(metadata, fee);
  }
  return fee;
}
