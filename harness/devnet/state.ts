import type { Address } from '../base/address';
import type { ReputationEntry } from '../bundler/reputation';
import * as accounts from '../chain/accounts';
import type { ChainState } from '../chain/chain';
import type { Artifact } from '../contract/artifact';
import { childKeyOf, readContractInfo, readContractStorage } from '../contract/contract-state';
import { decodeField, StorageFields, type StorageField } from '../contract/storage-fields';
import { readDepositInfo, readNonce, type DepositInfo, type ReadStorage } from '../protocol/ledger';
import { unpackNonce } from '../protocol/operation';
import type { Value } from '../scale/types';
import { deployedContract, replacementOf } from './code-at';
import type { DevnetContext } from './context';
import type { Named } from './names';

export async function entryPointStorage(
  { chain, entryPoint }: DevnetContext,
  at?: ChainState,
): Promise<ReadStorage> {
  const state = at ?? (await chain.state());
  return (key) => readContractStorage(state, entryPoint, key);
}

export async function isDeployed({ chain }: DevnetContext, address: Address): Promise<boolean> {
  return (await readContractInfo(await chain.state(), address)) !== undefined;
}

/** What a contract's deployer gave it so that it exists. It can neither see nor spend that. */
export async function keepAliveOf(state: ChainState, address: Address): Promise<bigint> {
  const isContract = (await readContractInfo(state, address)) !== undefined;
  return isContract ? accounts.existentialDeposit(state.metadata) : 0n;
}

export async function depositInfoOf(devnet: DevnetContext, address: Address): Promise<DepositInfo> {
  return readDepositInfo(await entryPointStorage(devnet), address);
}

type ReadFund = (devnet: DevnetContext, address: Address, state: ChainState) => Promise<bigint>;

/** The free balance; for a contract, the balance that it sees itself. Deployment does not move it. */
const balance: ReadFund = async (_devnet, address, state) =>
  (await accounts.balanceOf(state, address)) - (await keepAliveOf(state, address));

const ledger =
  (part: 'deposit' | 'stake'): ReadFund =>
  async (devnet, address, state) =>
    (await readDepositInfo(await entryPointStorage(devnet, state), address))[part];

/** The places where an address has money. `funds` is all that can pay for an operation. */
export const FUNDS = {
  balance,
  deposit: ledger('deposit'),
  stake: ledger('stake'),
  funds: async (...where) => (await balance(...where)) + (await ledger('deposit')(...where)),
} satisfies Record<string, ReadFund>;

export type Fund = keyof typeof FUNDS;

export async function fundOf(devnet: DevnetContext, fund: Fund, address: Address): Promise<bigint> {
  return FUNDS[fund](devnet, address, await devnet.chain.state());
}

export async function movement(
  devnet: DevnetContext,
  {
    fund,
    address,
    before,
    after,
  }: { fund: Fund; address: Address; before: ChainState; after: ChainState },
): Promise<bigint> {
  return (await FUNDS[fund](devnet, address, after)) - (await FUNDS[fund](devnet, address, before));
}

/** The next sequence number in the EntryPoint; for a key, unless `key` is given, its own nonce. */
export async function nonceOf(
  devnet: DevnetContext,
  address: Address,
  key?: bigint,
): Promise<bigint> {
  if (key === undefined && devnet.names.at(address)?.key) {
    return accounts.nonceOf(await devnet.chain.state(), address);
  }
  return unpackNonce(await readNonce(await entryPointStorage(devnet), address, key)).sequence;
}

export async function reputationOf(
  { bundler }: DevnetContext,
  address: Address,
): Promise<ReputationEntry> {
  await bundler.sync();
  return bundler.reputation(address);
}

export async function poolSize({ bundler }: DevnetContext): Promise<number> {
  await bundler.sync();
  return bundler.poolSize;
}

/** A contract's storage, by the layout of `code`, or else of the code that it runs now. */
export async function storageOf(
  devnet: DevnetContext,
  name: string,
  code?: Artifact,
): Promise<{ address: Address; fields: StorageFields }> {
  const { names } = devnet;
  const address = names.address(name);
  const named: Named = names.findAs('artifact', name) ?? { name, address };
  const artifact = code ?? (await replacementOf(devnet, named)) ?? named.artifact;
  return { address, fields: new StorageFields(artifact, names) };
}

export async function readField(
  { chain, names }: DevnetContext,
  name: string,
  field: StorageField,
): Promise<Value> {
  const state = await chain.state();
  const { trieId } = await deployedContract(
    state,
    { name, address: names.address(name) },
    'storage',
  );
  return decodeField(field, await state.read(childKeyOf(field.key), trieId));
}
