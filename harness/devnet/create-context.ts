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
import { World, type Origin, type Site } from './context';
import { bundleOf } from './declare/bundle-source';
import { instantiate } from './declare/deploy';
import { fund } from './declare/funding';
import { Names } from './names';
import { Witness } from './tracing';

export interface WorldOptions {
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
async function topUp(site: Site, keys: readonly KeyPair[], least: bigint): Promise<void> {
  for (const { address } of keys) {
    const state = await site.chain.state();
    if ((await balanceOf(state, address)) >= least) continue;
    const share = site.chain.cheats
      ? ALLOWANCE
      : (await balanceOf(state, site.funder.address)) / 20n;
    await fund(site, address, share < ALLOWANCE ? share : ALLOWANCE);
  }
}

async function provideEntryPoint(site: Site, given: string | undefined): Promise<Address> {
  const { chain, names } = site;
  const bundle = bundleOf({ fixture: 'entry_point' });
  const state = await chain.state();
  if (given === undefined) {
    const price = (of: string): bigint =>
      asInteger(state.metadata.constant(`Contracts.DepositPer${of}`));
    const args = [chain.genesisHash, price('Item') + ENTRY_SIZE * price('Byte')];
    return instantiate(site, 'entryPoint', bundle, { args });
  }
  const address = names.address(given);
  if (!(await readContractInfo(state, address))) {
    throw new InputError(`There is no contract at ${address}, the EntryPoint's address`, {
      hint: 'Check the address and the chain, or leave it out to deploy an EntryPoint.',
    });
  }
  names.add({ name: 'entryPoint', address, bundle });
  return address;
}

/** Funds the keys, provides the EntryPoint and starts a bundler. */
export async function createWorld(options: WorldOptions): Promise<World> {
  const { chain, funder, seed, origin, isLive, isResumed = false } = options;
  const names = new Names();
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

  const site: Site = { chain, names, funder, seed, witness: new Witness(chain, names) };
  if (isResumed) await topUp(site, [signer], 1n);
  else if (!isLive) {
    await topUp(site, [funder, signer, ...DEV_NAMES.map((name) => devKey(name))], ALLOWANCE / 10n);
  }
  const entryPoint = await provideEntryPoint(site, options.entryPoint);
  const labels = {
    contract: (address: Address) => names.nameOf(address),
    bundle: (address: Address, codeHash: Hex | undefined) => names.bundleFor(address, codeHash),
    storageField(address: Address, key: Uint8Array, codeHash?: Hex) {
      const bundle = names.bundleFor(address, codeHash);
      return bundle && storageNames().storageFieldName(bundle, key);
    },
  };
  const bundler = await Bundler.start({
    chain,
    entryPoint,
    signer,
    labels,
    config: { mode: 'manual' },
  });
  return new World(site, bundler, { origin, isResumed });
}
