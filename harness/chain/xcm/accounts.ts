// The accounts that other chains, and their accounts, have on a parachain.

import { addressBytes, toAddress, type Address } from '../../base/address';
import { concat, fromText } from '../../base/bytes';
import { blake2_256 } from '../../base/hash';
import { encodeCompact, encodeInteger, withLength } from '../../scale/primitives';

function padded(prefix: Uint8Array): Address {
  return toAddress(concat(prefix, new Uint8Array(32 - prefix.length)));
}

/** A sibling parachain's own account here. Without an id, it is the relay chain's. */
export function sovereignAccount(paraId?: number): Address {
  if (paraId === undefined) return padded(fromText('Parent'));
  return padded(concat(fromText('sibl'), encodeInteger(paraId, 4)));
}

/** Through which an account of this parachain acts on its siblings: XCM's `HashedDescription`. */
export function siblingAccount(paraId: number, address: Address): Address {
  const inside = withLength(concat(fromText('AccountId32'), addressBytes(address)));
  return toAddress(blake2_256(concat(fromText('SiblingChain'), encodeCompact(paraId), inside)));
}
