import type { Address } from '../base/address';
import { largest, wholeToken } from '../base/amount';
import type { Hex } from '../base/bytes';
import { EnvironmentError, InputError } from '../base/errors';
import { DEV_NAMES, devKey, type KeyPair } from '../base/keys';
import { lazy } from '../base/lazy';
import { Bundler } from '../bundler/bundler';
import { balanceOf } from '../chain/accounts';
import type { Chain, Origin } from '../chain/chain';
import type { Artifact } from '../contract/artifact';
import { readContractInfo } from '../contract/contract-state';
import { ampleDeposit, defaultLimitFee, storagePrices } from '../contract/prices';
import { ENTRY_SIZE } from '../protocol/ledger';
import { DevnetContext } from './context';
import { artifactOf } from './declare/artifact-source';
import { instantiate } from './declare/deploy';
import { fund } from './declare/funding';
import { RefusedCodeError } from './declare/upload';

export interface ContextOptions {
  readonly chain: Chain;
  readonly funder: KeyPair;
  readonly seed: string;
  readonly origin: Origin | undefined;
  readonly isLive: boolean;
  /** The address of an EntryPoint to use. */
  readonly entryPoint: string | undefined;
  /** Its balances stay as they were saved. */
  readonly isResumed?: boolean;
}

const storageNames = lazy(
  () => require('../trace/storage-names') as typeof import('../trace/storage-names'),
);

/** What the bundler and each development key should have to spend: on our runtime, 10,000 UNIT. */
async function allowanceOn({ chain }: DevnetContext): Promise<bigint> {
  const state = await chain.state();
  const costs = [wholeToken(), ampleDeposit(state.metadata), await defaultLimitFee(state)];
  return 10_000n * largest(costs);
}

/** Gives the keys that scenarios count on what they lack. */
async function topUp(
  devnet: DevnetContext,
  keys: readonly KeyPair[],
  least?: bigint,
): Promise<void> {
  const allowance = await allowanceOn(devnet);
  for (const { address } of keys) {
    const state = await devnet.chain.state();
    if ((await balanceOf(state, address)) >= (least ?? allowance / 10n)) continue;
    const share = devnet.chain.cheats
      ? allowance
      : (await balanceOf(state, devnet.funder.address)) / 20n;
    await fund(devnet, address, share < allowance ? share : allowance);
  }
}

/** Gives nothing, and notes what the chain lacks, if it will not take the code. */
async function deployEntryPoint(
  devnet: DevnetContext,
  artifact: Artifact,
): Promise<Address | undefined> {
  const { chain } = devnet;
  const { metadata } = await chain.state();
  const { depositPerItem, depositPerByte } = storagePrices(metadata);
  const args = [chain.genesisHash, depositPerItem + ENTRY_SIZE * depositPerByte];
  try {
    return await instantiate(devnet, 'entryPoint', artifact, { args });
  } catch (error) {
    if (!(error instanceof RefusedCodeError)) throw error;
    devnet.lack = new EnvironmentError(
      `The runtime ${metadata.version.specName} cannot run the EntryPoint. ${error.fact}`,
      {
        hint: 'Contracts, calls and queries work on this chain. Accounts, paymasters and operations need one with a later pallet-contracts.',
      },
    );
    return undefined;
  }
}

async function provideEntryPoint(
  devnet: DevnetContext,
  given: string | undefined,
): Promise<Address | undefined> {
  const { chain, names } = devnet;
  const artifact = artifactOf({ fixture: 'entry_point' });
  const state = await chain.state();
  if (given === undefined) return deployEntryPoint(devnet, artifact);
  const address = names.address(given);
  if (!(await readContractInfo(state, address))) {
    throw new InputError(`There is no contract at ${address}, the EntryPoint's address`, {
      hint: 'Check the address and the chain, or leave it out to deploy an EntryPoint.',
    });
  }
  names.add({ name: 'entryPoint', address, artifact });
  return address;
}

/** Funds the keys, provides the EntryPoint and starts a bundler. */
export async function createContext(options: ContextOptions): Promise<DevnetContext> {
  const { chain, funder, seed, origin, isLive, isResumed = false } = options;
  const devnet = new DevnetContext({ chain, funder, seed, origin, isLive });
  const { names } = devnet;
  const addKey = (name: string, key: KeyPair): void =>
    names.add({
      name,
      address: key.address,
      key: (scheme) => (scheme && scheme !== key.scheme ? devKey(name, scheme) : key),
    });
  // Anyone can spend from the development keys, so on a live chain they are given nothing.
  const signer = isLive ? funder : devKey('bundler');
  addKey('bundler', signer);
  if (!names.at(funder.address) || isLive) addKey(isLive ? 'alice' : 'funder', funder);

  if (isResumed) await topUp(devnet, [signer], 1n);
  else if (!isLive) {
    await topUp(devnet, [funder, signer, ...DEV_NAMES.map((name) => devKey(name))]);
  }
  const entryPoint = await provideEntryPoint(devnet, options.entryPoint);
  if (!entryPoint) return devnet;
  const labels = {
    contract: (address: Address) => names.nameOf(address),
    artifact: (address: Address, codeHash: Hex | undefined) => names.artifactFor(address, codeHash),
    explainsTraps: () => devnet.tracing.explainsTraps,
    storageField(address: Address, key: Uint8Array, codeHash?: Hex) {
      const artifact = names.artifactFor(address, codeHash);
      return artifact && storageNames().storageFieldName(artifact, key);
    },
  };
  devnet.runningBundler = await Bundler.start({
    chain,
    entryPoint,
    signer,
    labels,
    config: { mode: 'manual' },
  });
  return devnet;
}
