import type { Address } from '../base/address';
import type { KeyPair } from '../base/keys';
import type { Chain } from '../chain/chain';
import type { Domain } from '../userop/operation';
import type { BundlerConfig } from './config';
import type { Labels } from './entities';

/** What the bundler's parts share. */
export interface Context {
  readonly chain: Chain;
  readonly domain: Domain;
  /** What an operation pays for each storage entry that the EntryPoint creates for it. */
  readonly entryDeposit: bigint;
  readonly signer: KeyPair;
  readonly beneficiary: Address;
  readonly labels: Labels | undefined;
  /** The `refTime` of each aggregator's last check of one signature. A pairing takes seconds. */
  readonly aggregatorCosts: Map<Address, bigint>;
  config: BundlerConfig;
}
