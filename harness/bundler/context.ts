import type { Address } from '../base/address';
import { UNIT } from '../base/amount';
import type { KeyPair } from '../base/keys';
import type { Chain, ChainState } from '../chain/chain';
import { ampleDeposit } from '../contract/prices';
import { readEntryPointConfig } from '../protocol/ledger';
import type { Domain } from '../protocol/operation';
import {
  DEFAULT_CONFIG,
  resolveConfig,
  type BundlerConfig,
  type BundlerConfigInput,
} from './config';
import type { Labels } from './entities';
import { Contracts } from './view';

export interface BundlerOptions {
  chain: Chain;
  entryPoint: Address;
  /** Signs bundles, and advances their fees and storage deposits. */
  signer: KeyPair;
  /** Collects what operations pay. By default the signer. */
  beneficiary?: Address | undefined;
  config?: BundlerConfigInput | undefined;
  labels?: Labels | undefined;
}

/** The bundler's chain, keys and parameters. */
export interface Context {
  readonly chain: Chain;
  readonly domain: Domain;
  /** What an operation pays for each storage entry that the EntryPoint creates for it. */
  readonly entryDeposit: bigint;
  /** The measure of its allowances for storage. See the function of this name. */
  readonly ampleDeposit: bigint;
  readonly signer: KeyPair;
  readonly beneficiary: Address;
  readonly labels: Labels | undefined;
  /** The `refTime` of each aggregator's last check of one signature. A pairing takes seconds. */
  readonly aggregatorCosts: Map<Address, bigint>;
  config: BundlerConfig;
}

/** Checks the parameters, and reads the EntryPoint's own from `state`. */
export async function createContext(options: BundlerOptions, state: ChainState): Promise<Context> {
  const { chain, entryPoint, signer, beneficiary = signer.address, labels } = options;
  const ample = ampleDeposit(state.metadata);
  const config = resolveConfig(options.config, {
    ...DEFAULT_CONFIG,
    maxBundleDeposit: (DEFAULT_CONFIG.maxBundleDeposit * ample) / UNIT,
    minStake: 10n ** BigInt(chain.properties.decimals),
  });
  const ledger = new Contracts(state).storageOf(entryPoint);
  const { chainId, entryDeposit } = await readEntryPointConfig(ledger);
  const domain = { entryPoint, chainId };
  const aggregatorCosts = new Map<Address, bigint>();
  return {
    chain,
    domain,
    entryDeposit,
    ampleDeposit: ample,
    signer,
    beneficiary,
    labels,
    aggregatorCosts,
    config,
  };
}
