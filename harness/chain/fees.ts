import { concat } from '../base/bytes';
import type { KeyPair } from '../base/keys';
import type { Weight } from '../base/weight';
import { encodeInteger } from '../scale/primitives';
import { ScaleReader } from '../scale/reader';
import type { ChainState } from './chain';
import { signExtrinsic } from './extrinsic';
import { ZERO_HASH } from './header';
import type { RuntimeMetadata } from './metadata';

/** An extrinsic that is good for asking its fee, which does not depend on the signature. */
export function blankExtrinsic(
  metadata: RuntimeMetadata,
  key: KeyPair,
  call: Uint8Array,
): Uint8Array {
  const signer = { ...key, sign: () => new Uint8Array(key.scheme === 'ecdsa' ? 65 : 64) };
  return signExtrinsic({ metadata, genesisHash: ZERO_HASH, signer, nonce: 0n, call });
}

/** The input of `TransactionPaymentApi`'s functions. */
export function feeQuery(extrinsic: Uint8Array): Uint8Array {
  return concat(extrinsic, encodeInteger(extrinsic.length, 4));
}

/** The weight that an extrinsic declares, and the fee that is withdrawn before its call runs. */
export async function feeInAdvance(
  state: ChainState,
  extrinsic: Uint8Array,
): Promise<{ weight: Weight; fee: bigint }> {
  const info = new ScaleReader(
    await state.call('TransactionPaymentApi_query_info', feeQuery(extrinsic)),
  );
  const weight = { refTime: info.compact(), proofSize: info.compact() };
  info.byte(); // The dispatch class.
  return { weight, fee: info.unsigned(info.remaining) };
}
