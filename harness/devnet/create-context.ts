import type { Address } from '../base/address';
import { UNIT } from '../base/amount';
import type { Hex } from '../base/bytes';
import { InputError } from '../base/errors';
import { DEV_NAMES, devKey, type KeyPair } from '../base/keys';
import { lazy } from '../base/lazy';
import { Bundler } from '../bundler/bundler';
import { balanceOf } from '../chain/accounts';
import type { Chain } from '../chain/chain';
import { readContractInfo } from '../contract/contract-state';
import { ENTRY_SIZE } from '../protocol/ledger';
import { asInteger } from '../scale/value';
import { DevnetContext, type Origin } from './context';
import { artifactOf } from './declare/artifact-source';
import { instantiate } from './declare/deploy';
import { fund } from './declare/funding';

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

/** What the bundler and each development key should have to spend. */
const ALLOWANCE = 10_000n * UNIT;

/** Gives the keys that scenarios count on what they lack. */
async function topUp(
  devnet: DevnetContext,
  keys: readonly KeyPair[],
  least: bigint,
): Promise<void> {
  for (const { address } of keys) {
    const state = await devnet.chain.state();
    if ((await balanceOf(state, address)) >= least) continue;
    const share = devnet.chain.cheats
      ? ALLOWANCE
      : (await balanceOf(state, devnet.funder.address)) / 20n;
    await fund(devnet, address, share < ALLOWANCE ? share : ALLOWANCE);
  }
}

async function provideEntryPoint(
  devnet: DevnetContext,
  given: string | undefined,
): Promise<Address> {
  const { chain, names } = devnet;
  const artifact = artifactOf({ fixture: 'entry_point' });
  const state = await chain.state();
  if (given === undefined) {
    const price = (of: string): bigint =>
      asInteger(state.metadata.constant(`Contracts.DepositPer${of}`));
    const args = [chain.genesisHash, price('Item') + ENTRY_SIZE * price('Byte')];
    return instantiate(devnet, 'entryPoint', artifact, { args });
  }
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
    await topUp(
      devnet,
      [funder, signer, ...DEV_NAMES.map((name) => devKey(name))],
      ALLOWANCE / 10n,
    );
  }
  const entryPoint = await provideEntryPoint(devnet, options.entryPoint);
  const labels = {
    contract: (address: Address) => names.nameOf(address),
    artifact: (address: Address, codeHash: Hex | undefined) => names.artifactFor(address, codeHash),
    explainsTraps: () => devnet.tracing.explainsTraps,
    storageField(address: Address, key: Uint8Array, codeHash?: Hex) {
      const artifact = names.artifactFor(address, codeHash);
      return artifact && storageNames().storageFieldName(artifact, key);
    },
  };
  devnet.bundler = await Bundler.start({
    chain,
    entryPoint,
    signer,
    labels,
    config: { mode: 'manual' },
  });
  return devnet;
}
