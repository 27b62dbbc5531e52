import type { Address } from '../base/address';
import type { ReputationEntry } from '../bundler/reputation';
import * as accounts from '../chain/accounts';
import type { ChainState } from '../chain/chain';
import { readContractInfo, readContractStorage } from '../contract/contract-state';
import { readDepositInfo, readNonce, type DepositInfo, type ReadStorage } from '../userop/ledger';
import { unpackNonce } from '../userop/operation';
import type { World } from './world';

export async function entryPointStorage({ chain, entryPoint }: World): Promise<ReadStorage> {
  const state = await chain.state();
  return (key) => readContractStorage(state, entryPoint, key);
}

export async function isDeployed({ chain }: World, address: Address): Promise<boolean> {
  return (await readContractInfo(await chain.state(), address)) !== undefined;
}

/** What a contract's deployer gave it so that it exists. It can neither see nor spend that. */
export async function keepAliveOf(state: ChainState, address: Address): Promise<bigint> {
  const isContract = (await readContractInfo(state, address)) !== undefined;
  return isContract ? accounts.existentialDeposit(state.metadata) : 0n;
}

/** The free balance; for a contract, the balance that it sees itself. Deployment does not move it. */
async function balanceOf({ chain }: World, address: Address): Promise<bigint> {
  const state = await chain.state();
  return (await accounts.balanceOf(state, address)) - (await keepAliveOf(state, address));
}

export async function depositInfoOf(world: World, address: Address): Promise<DepositInfo> {
  return readDepositInfo(await entryPointStorage(world), address);
}

type ReadFund = (world: World, address: Address) => Promise<bigint>;

const depositOf: ReadFund = async (world, address) => (await depositInfoOf(world, address)).deposit;

/** The places where an address has money. `funds` is all that can pay for an operation. */
export const FUNDS = {
  balance: balanceOf,
  deposit: depositOf,
  stake: async (world, address) => (await depositInfoOf(world, address)).stake,
  funds: async (world, address) =>
    (await balanceOf(world, address)) + (await depositOf(world, address)),
} satisfies Record<string, ReadFund>;

export type Fund = keyof typeof FUNDS;

/** The next sequence number in the EntryPoint; for a key, unless `key` is given, its own nonce. */
export async function nonceOf(world: World, address: Address, key?: bigint): Promise<bigint> {
  if (key === undefined && world.names.at(address)?.key) {
    return accounts.nonceOf(await world.chain.state(), address);
  }
  return unpackNonce(await readNonce(await entryPointStorage(world), address, key)).sequence;
}

export async function reputationOf({ bundler }: World, address: Address): Promise<ReputationEntry> {
  await bundler.sync();
  return bundler.reputation(address);
}

export async function poolSize({ bundler }: World): Promise<number> {
  await bundler.sync();
  return bundler.poolSize;
}
