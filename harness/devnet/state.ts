import type { Address } from '../base/address';
import type { ReputationEntry } from '../bundler/reputation';
import * as accounts from '../chain/accounts';
import type { ChainState } from '../chain/chain';
import { readContractInfo, readContractStorage } from '../contract/contract-state';
import { readDepositInfo, readNonce, type DepositInfo, type ReadStorage } from '../protocol/ledger';
import { unpackNonce } from '../protocol/operation';
import type { World } from './context';

export async function entryPointStorage(
  { chain, entryPoint }: World,
  at?: ChainState,
): Promise<ReadStorage> {
  const state = at ?? (await chain.state());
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

export async function depositInfoOf(world: World, address: Address): Promise<DepositInfo> {
  return readDepositInfo(await entryPointStorage(world), address);
}

type ReadFund = (world: World, address: Address, state: ChainState) => Promise<bigint>;

/** The free balance; for a contract, the balance that it sees itself. Deployment does not move it. */
const balance: ReadFund = async (_world, address, state) =>
  (await accounts.balanceOf(state, address)) - (await keepAliveOf(state, address));

const ledger =
  (part: 'deposit' | 'stake'): ReadFund =>
  async (world, address, state) =>
    (await readDepositInfo(await entryPointStorage(world, state), address))[part];

/** The places where an address has money. `funds` is all that can pay for an operation. */
export const FUNDS = {
  balance,
  deposit: ledger('deposit'),
  stake: ledger('stake'),
  funds: async (...where) => (await balance(...where)) + (await ledger('deposit')(...where)),
} satisfies Record<string, ReadFund>;

export type Fund = keyof typeof FUNDS;

export async function fundOf(world: World, fund: Fund, address: Address): Promise<bigint> {
  return FUNDS[fund](world, address, await world.chain.state());
}

export async function movement(
  world: World,
  {
    fund,
    address,
    before,
    after,
  }: { fund: Fund; address: Address; before: ChainState; after: ChainState },
): Promise<bigint> {
  return (await FUNDS[fund](world, address, after)) - (await FUNDS[fund](world, address, before));
}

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
