import { addressBytes, toAddress, type Address } from '../base/address';
import { concat, fromHex, fromText, type Hex } from '../base/bytes';
import { blake2_256 } from '../base/hash';
import { withLength } from '../scale/primitives';

export interface ContractAddressOptions {
  deployer: Address;
  codeHash: Hex;
  /** The constructor's selector and arguments. */
  input: Uint8Array;
  salt: Uint8Array;
}

/** Where pallet-contracts' default address generator puts a contract. */
export function contractAddress({
  deployer,
  codeHash,
  input,
  salt,
}: ContractAddressOptions): Address {
  const parts = [addressBytes(deployer), fromHex(codeHash), withLength(input), withLength(salt)];
  return toAddress(blake2_256(concat(fromText('contract_addr_v1'), ...parts)));
}
