import { randomUUID } from 'node:crypto';
import { DevnetError, EnvironmentError, InputError } from '../base/errors';
import { devKey, type KeyPair } from '../base/keys';
import { lazy } from '../base/lazy';
import { resolveConfig, type BundlerConfigInput } from '../bundler/config';
import type { Chain } from '../chain/chain';
import { openChain } from '../launch/open-chain';
import { BACKEND_FLAGS, checkBackendOptions, parseFork } from '../launch/options';
import type { BackendOptions } from '../launch/options';
import { unknownKey } from '../options/options';
import type { DevnetSnapshot, Origin, DevnetContext } from './context';
import { createContext } from './create-context';
import type { Need } from './declare/declarations';
import { keyFromUri } from './declare/funding';
import { SetUpError } from './outcome';

const resume = lazy(() => require('./persist/resume') as typeof import('./persist/resume'));

export interface DevnetOptions extends BackendOptions {
  /** The address of an EntryPoint to use, in place of a new one. */
  entryPoint?: string | undefined;
  /** The secret URI of the sr25519 key that pays for set-up. By default `//Alice`. */
  fundingKey?: string | undefined;
  /** The bundler's parameters. It bundles on demand, unless `mode` is `auto`. */
  bundler?: BundlerConfigInput | undefined;
  /** Resumes a saved devnet, from a file or from its bytes. It brings its own runtime and fork. */
  state?: string | Uint8Array | undefined;
}

const MAX_KEPT_STATES = 256;

export const DEVNET_OPTIONS = [
  ...['entryPoint', 'fundingKey', 'bundler', 'state', 'onNodeOutput'],
  ...Object.keys(BACKEND_FLAGS)
    .filter((flag) => flag !== 'node-logs')
    .map((flag) => flag.replace(/-(.)/g, (_dash, letter: string) => letter.toUpperCase())),
];

/** JavaScript has no types to catch `frok`, with which tests would pass on another chain. */
export function refuseUnknownOptions(options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw unknownKey(unknown, known);
}

async function originOf(chain: Chain, options: DevnetOptions): Promise<Origin | undefined> {
  const { fork, backend = '' } = options;
  if (fork) return { url: parseFork(fork).url, block: (await chain.state()).block.hash };
  return checkBackendOptions(options) === 'remote' ? { url: backend } : undefined;
}

/** A chain that gives each scenario a fresh world. */
export class DevnetProvider {
  /** By the keys of the needs that each has been given, in order. */
  readonly #states = new Map<string, DevnetSnapshot>();
  #isUsed = false;

  private constructor(
    readonly chain: Chain,
    private devnet: DevnetContext,
    private readonly create: () => Promise<DevnetContext>,
  ) {}

  static async open(
    options: DevnetOptions,
    open = openChain,
    newSeed: () => string = randomUUID,
  ): Promise<DevnetProvider> {
    refuseUnknownOptions(options, DEVNET_OPTIONS);
    const { fundingKey, entryPoint, state } = options;
    const funder = fundingKey === undefined ? devKey('alice') : keyFromUri(fundingKey);
    resolveConfig({ ...options.bundler, allow: [], block: [] });
    if (state !== undefined) return DevnetProvider.#resume(state, options, funder);

    const chain = await open(options);
    const isLive = options.allowLiveChain === true && !chain.cheats;
    return DevnetProvider.#on(chain, options, async () => {
      // Where history can be undone, two runs give the same addresses. Elsewhere they must not.
      const seed = chain.snapshots ? (await chain.state()).block.hash : newSeed();
      const origin = await originOf(chain, options);
      return createContext({ chain, funder, seed, origin, isLive, entryPoint });
    });
  }

  static #resume(
    state: string | Uint8Array,
    options: DevnetOptions,
    funder: KeyPair,
  ): Promise<DevnetProvider> {
    if (checkBackendOptions(options) !== 'embedded') {
      throw new InputError('A saved devnet resumes only on the embedded chain', {
        hint: 'Leave the backend out.',
      });
    }
    const { inStateFile, resumeChain, resumeContext } = resume();
    return inStateFile(state, async (file) => {
      const { seed, origin, entryPoint } = file.header;
      const chain = await resumeChain(file, options.engine);
      return DevnetProvider.#on(chain, options, async () => {
        const devnet = await createContext({
          chain,
          funder,
          seed,
          origin,
          entryPoint,
          isLive: false,
          isResumed: true,
        });
        await resumeContext(devnet, file);
        return devnet;
      });
    });
  }

  static async #on(
    chain: Chain,
    options: DevnetOptions,
    make: () => Promise<DevnetContext>,
  ): Promise<DevnetProvider> {
    const create = async (): Promise<DevnetContext> => {
      const devnet = await make();
      devnet.bundler.configure({ mode: 'manual', ...options.bundler }, devnet.names);
      return devnet;
    };
    try {
      return new DevnetProvider(chain, await create(), create);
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
  async fresh(needs: readonly Need[] = []): Promise<DevnetContext> {
    if (!this.chain.snapshots) return this.#another();
    const unique = new Map(needs.map((need) => [need.key, need]));
    const keys = [...unique.keys()].sort();
    const keyOf = (count: number): string => keys.slice(0, count).join();
    if (!this.#states.has('')) this.#states.set('', await this.devnet.snapshot());
    let done = keys.length;
    while (!this.#states.has(keyOf(done))) done--;
    await this.#states.get(keyOf(done))?.restore();
    try {
      for (const key of keys.slice(done)) {
        await unique.get(key)?.provide(this.devnet);
        if (this.#states.size < MAX_KEPT_STATES)
          this.#states.set(keyOf(++done), await this.devnet.snapshot());
      }
    } catch (error) {
      // The declaration that has this need will meet the same error, and knows its line.
      if (!(error instanceof DevnetError)) throw error;
    }
    return this.devnet;
  }

  /** Without snapshots, a new EntryPoint, bundler and salts keep scenarios apart. */
  async #another(): Promise<DevnetContext> {
    if (this.#isUsed) {
      await this.devnet.bundler.close();
      this.devnet = await this.create();
    }
    this.#isUsed = true;
    return this.devnet;
  }

  async close(): Promise<void> {
    try {
      await this.devnet.bundler.close();
    } finally {
      await this.chain.close();
    }
  }
}
