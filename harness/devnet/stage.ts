import { randomUUID } from 'node:crypto';
import type { Address } from '../base/address';
import { UNIT } from '../base/amount';
import { DevnetError, EnvironmentError, InputError } from '../base/errors';
import { DEV_NAMES, devKey, type KeyPair } from '../base/keys';
import { Bundler } from '../bundler/bundler';
import { resolveConfig, type BundlerConfigInput } from '../bundler/config';
import { balanceOf } from '../chain/accounts';
import type { Chain } from '../chain/chain';
import { readContractInfo } from '../contract/contract-state';
import { openChain } from '../launch/open-chain';
import type { BackendOptions } from '../launch/options';
import { asInteger } from '../scale/value';
import { ENTRY_SIZE } from '../userop/ledger';
import { bundleOf } from './bundle-source';
import type { Need } from './declarations';
import { instantiate } from './deploy';
import { fund, keyFromUri } from './funding';
import { Names } from './names';
import { SetUpError } from './outcome';
import { World, type DevnetSnapshot, type Site } from './world';

export interface DevnetOptions extends BackendOptions {
  /** The address of an EntryPoint to use, in place of a new one. */
  entryPoint?: string | undefined;
  /** The secret URI of the sr25519 key that pays for set-up. By default `//Alice`. */
  fundingKey?: string | undefined;
  /** The bundler's parameters. It bundles on demand, unless `mode` is `auto`. */
  bundler?: BundlerConfigInput | undefined;
}

/** What the bundler and each development key should have to spend. */
const ALLOWANCE = 10_000n * UNIT;
const MAX_KEPT_STATES = 256;

/** Gives the keys that scenarios count on what they lack. */
async function topUp(site: Site, keys: readonly KeyPair[]): Promise<void> {
  for (const { address } of keys) {
    const state = await site.chain.state();
    if ((await balanceOf(state, address)) >= ALLOWANCE / 10n) continue;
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

async function createWorld(
  chain: Chain,
  options: DevnetOptions,
  funder: KeyPair,
  newSeed: () => string,
): Promise<World> {
  const names = new Names();
  const addKey = (name: string, key: KeyPair): void =>
    names.add({
      name,
      address: key.address,
      key: (scheme) => (scheme && scheme !== key.scheme ? devKey(name, scheme) : key),
    });
  // Anyone can spend from the development keys, so on a live chain they are given nothing.
  const isLive = options.allowLiveChain === true && !chain.cheats;
  const signer = isLive ? funder : devKey('bundler');
  addKey('bundler', signer);
  if (!names.at(funder.address) || isLive) addKey(isLive ? 'alice' : 'funder', funder);

  // Where history can be undone, two runs give the same addresses. Elsewhere they must not.
  const seed = chain.snapshots ? (await chain.state()).block.hash : newSeed();
  const site: Site = {
    chain,
    names,
    funder,
    seed,
    witness: (execution) => Promise.resolve(execution),
  };
  if (!isLive) await topUp(site, [funder, signer, ...DEV_NAMES.map((name) => devKey(name))]);
  const entryPoint = await provideEntryPoint(site, options.entryPoint);
  const bundler = await Bundler.start({
    chain,
    entryPoint,
    signer,
    labels: { contract: (address) => names.nameOf(address) },
  });
  bundler.configure({ mode: 'manual', ...options.bundler }, names);
  return new World(site, bundler);
}

/** A chain that gives each scenario a fresh world. */
export class Stage {
  /** By the keys of the needs that each has been given, in order. */
  readonly #states = new Map<string, DevnetSnapshot>();
  #isUsed = false;

  private constructor(
    readonly chain: Chain,
    private world: World,
    private readonly create: () => Promise<World>,
  ) {}

  static async open(
    options: DevnetOptions,
    open = openChain,
    newSeed: () => string = randomUUID,
  ): Promise<Stage> {
    const funder =
      options.fundingKey === undefined ? devKey('alice') : keyFromUri(options.fundingKey);
    resolveConfig({ ...options.bundler, allow: [], block: [] });
    const chain = await open(options);
    const create = (): Promise<World> => createWorld(chain, options, funder, newSeed);
    try {
      return new Stage(chain, await create(), create);
    } catch (error) {
      await chain.close();
      if (!(error instanceof SetUpError)) throw error;
      const hint = 'The chain needs pallet-contracts, and funds in the funding key.';
      throw new EnvironmentError(error.message, { hint, cause: error });
    }
  }

  /**
   * A world in which nothing has happened, but for these needs. Its state depends on them alone,
   * not on what ran before, so a scenario gives the same figures in any run, shard or order.
   */
  async fresh(needs: readonly Need[] = []): Promise<World> {
    if (!this.chain.snapshots) return this.#another();
    const unique = new Map(needs.map((need) => [need.key, need]));
    const keys = [...unique.keys()].sort();
    const keyOf = (count: number): string => keys.slice(0, count).join();
    if (!this.#states.has('')) this.#states.set('', await this.world.snapshot());
    let done = keys.length;
    while (!this.#states.has(keyOf(done))) done--;
    await this.#states.get(keyOf(done))?.restore();
    try {
      for (const key of keys.slice(done)) {
        await unique.get(key)?.provide(this.world);
        if (this.#states.size < MAX_KEPT_STATES)
          this.#states.set(keyOf(++done), await this.world.snapshot());
      }
    } catch (error) {
      // The declaration that has this need will meet the same error, and knows its line.
      if (!(error instanceof DevnetError)) throw error;
    }
    return this.world;
  }

  /** Without snapshots, a new EntryPoint, bundler and salts keep scenarios apart. */
  async #another(): Promise<World> {
    if (this.#isUsed) {
      await this.world.bundler.close();
      this.world = await this.create();
    }
    this.#isUsed = true;
    return this.world;
  }

  async close(): Promise<void> {
    try {
      await this.world.bundler.close();
    } finally {
      await this.chain.close();
    }
  }
}
