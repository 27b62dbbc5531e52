import type { Address } from '../base/address';
import { concat, type Hex } from '../base/bytes';
import { contractAddress } from '../contract/address';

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

/**
 * `constructorInput` includes the selector; `salt` is 32 bytes.
 *
 *     const { sender, factoryData } = counterfactualAccount(factory, constructorInput);
 */
export function counterfactualAccount(
  factory: AccountFactory,
  constructorInput: Uint8Array,
  salt: Uint8Array = new Uint8Array(32),
): CounterfactualAccount {
  const { address: deployer, accountCodeHash: codeHash } = factory;
  return {
    sender: contractAddress({ deployer, codeHash, input: constructorInput, salt }),
    factory: factory.address,
    factoryData: concat(salt, constructorInput),
  };
}
