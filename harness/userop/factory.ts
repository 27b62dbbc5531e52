import { toAddress, type Address } from '../base/address';
import { concat, fromText, type Hex } from '../base/bytes';
import { blake2_256 } from '../base/hash';
import { address, bytes, hash } from './codecs';

/** A deployed `account_factory`, which instantiates one code with any constructor input. */
export interface AccountFactory {
  readonly address: Address;
  readonly accountCodeHash: Hex;
}

/** An account that may not exist yet, and the fields with which an operation deploys it. */
export interface CounterfactualAccount {
  readonly sender: Address;
  readonly factory: Address;
  readonly factoryData: Uint8Array;
}

/** `constructorInput` includes the selector; `salt` is 32 bytes. */
export function counterfactualAccount(
  factory: AccountFactory,
  constructorInput: Uint8Array,
  salt: Uint8Array = new Uint8Array(32),
): CounterfactualAccount {
  const preimage = concat(
    fromText('contract_addr_v1'),
    address.enc(factory.address),
    hash.enc(factory.accountCodeHash),
    bytes.enc(constructorInput),
    bytes.enc(salt),
  );
  return {
    sender: toAddress(blake2_256(preimage)),
    factory: factory.address,
    factoryData: concat(salt, constructorInput),
  };
}
