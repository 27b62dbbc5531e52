import type { Address } from '../base/address';
import { fromHex, type Hex } from '../base/bytes';
import { EnvironmentError } from '../base/errors';
import type { BlockInfo, Chain, ChainState, Sandbox } from '../chain/chain';
import {
  childKeyOf,
  readCodeSize,
  readContractInfo,
  type ContractInfo,
} from '../contract/contract-state';
import { dryRun } from '../contract/dry-run';
import { decodeBaseFee } from '../protocol/entry-point';
import { readStake, type ReadStorage, type StakeInfo } from '../protocol/ledger';
import { SELECTORS } from '../protocol/selectors';
import type { BundlerConfig } from './config';

/** Reads the contracts of one state, looking each up once. The state must not change meanwhile. */
export class Contracts {
  readonly #infos = new Map<Address, Promise<ContractInfo | undefined>>();

  constructor(readonly state: ChainState) {}

  async codeHash(address: Address): Promise<Hex | undefined> {
    return (await this.#info(address))?.codeHash;
  }

  /** `undefined` if no contract is at the address. */
  async codeSize(address: Address): Promise<bigint | undefined> {
    const codeHash = await this.codeHash(address);
    return codeHash && readCodeSize(this.state, codeHash);
  }

  storageOf(address: Address): ReadStorage {
    return async (key) => {
      const info = await this.#info(address);
      return info && this.state.read(childKeyOf(key), info.trieId);
    };
  }

  #info(address: Address): Promise<ContractInfo | undefined> {
    const known = this.#infos.get(address);
    if (known) return known;
    const info = readContractInfo(this.state, address);
    this.#infos.set(address, info);
    info.catch(() => this.#infos.delete(address));
    return info;
  }
}

/** SREP-010. A stake that is being unlocked no longer counts. */
export function isStaked(info: StakeInfo, config: BundlerConfig): boolean {
  const stake = info.staked ? info.stake : 0n;
  const delay = info.staked ? info.unstakeDelay : 0n;
  return stake >= config.minStake && delay >= BigInt(config.minUnstakeDelay);
}

/** The chain at one block, with what the bundler has worked out about it. */
export class BlockView {
  readonly block: BlockInfo;
  readonly contracts: Contracts;
  /** The EntryPoint's storage. */
  readonly ledger: ReadStorage;
  /** The states after runs of pending operations, by their hashes. */
  readonly pendingStates = new Map<string, Sandbox>();
  readonly #stakes = new Map<Address, StakeInfo>();
  #baseFee: bigint | undefined;
  #sandbox: Sandbox | undefined;

  constructor(
    private readonly chain: Chain,
    readonly state: ChainState,
    private readonly entryPoint: Address,
  ) {
    this.block = state.block;
    this.contracts = new Contracts(state);
    this.ledger = this.contracts.storageOf(entryPoint);
  }

  /** A copy to change at will. */
  async sandbox(): Promise<Sandbox> {
    this.#sandbox ??= await this.chain.sandbox({ block: this.block.hash });
    return this.#sandbox.copy();
  }

  /** The chain's fee for one gas in the next block. */
  async baseFee(): Promise<bigint> {
    if (this.#baseFee !== undefined) return this.#baseFee;
    const { entryPoint: to } = this;
    const input = fromHex(SELECTORS.baseFeePerGas);
    const request = { origin: to, to, input, storageDepositLimit: 0n };
    const { error, reverted, output } = await dryRun(this.state, request);
    if (!error && !reverted) return (this.#baseFee = decodeBaseFee(output));
    if (error?.name === 'Contracts.ContractNotFound') {
      throw new EnvironmentError(`The chain no longer has the EntryPoint ${to}`, {
        hint: 'If the node started a new chain, start the devnet again. A node keeps its chain with --base-path.',
      });
    }
    throw new EnvironmentError(`The EntryPoint ${to} gives no fee: ${error?.name ?? 'it reverts'}`);
  }

  async stakedAmong(addresses: readonly Address[], config: BundlerConfig): Promise<Address[]> {
    const infos = await Promise.all(addresses.map((each) => this.#stakeOf(each)));
    return addresses.filter((_, index) => infos[index] && isStaked(infos[index], config));
  }

  async #stakeOf(address: Address): Promise<StakeInfo> {
    const stake = this.#stakes.get(address) ?? (await readStake(this.ledger, address));
    this.#stakes.set(address, stake);
    return stake;
  }
}
