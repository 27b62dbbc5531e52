import { randomUUID } from 'node:crypto';
import { checkKeys } from '../base/arguments';
import { DevnetError, EnvironmentError, InputError, UnsupportedError } from '../base/errors';
import { devKey, type KeyPair } from '../base/keys';
import { lazy } from '../base/lazy';
import type { Warning } from '../base/warning';
import { resolveConfig, type BundlerConfigInput } from '../bundler/config';
import type { Chain, Origin } from '../chain/chain';
import { PARACHAIN_RUNTIME } from '../chain/embedded/runtime-file';
import { openChain } from '../launch/open-chain';
import { BACKEND_FLAGS, checkBackendOptions } from '../launch/options';
import type { BackendOptions } from '../launch/options';
import { parseOptions, within } from '../options/options';
import { everyChain, type DevnetSnapshot, type DevnetContext, type Parachain } from './context';
import { createContext } from './create-context';
import type { Need } from './declare/declarations';
import { keyFromUri } from './declare/funding';
import { chainsOption, type Chains, type ChainsInput } from './network/options';
import { SetUpError } from './outcome';
import type { Replacements } from './persist/resume';
import { inUnitOf } from './unit';

const resume = lazy(() => require('./persist/resume') as typeof import('./persist/resume'));
const network = lazy(() => require('./network/network') as typeof import('./network/network'));

export interface DevnetOptions extends BackendOptions {
  /** Starts these parachains, which exchange XCM. Methods act on the first, unless told `chain`. */
  chains?: ChainsInput | undefined;
  /** The address of an EntryPoint to use, in place of a new one. */
  entryPoint?: string | undefined;
  /** The secret URI of the sr25519 key that pays for set-up. By default `//Alice`. */
  fundingKey?: string | undefined;
  /** The bundler's parameters. It bundles on demand, unless `mode` is `auto`. */
  bundler?: BundlerConfigInput | undefined;
  /** Resumes a saved devnet, from a file or from its bytes. It brings its own runtime and fork. */
  state?: string | Uint8Array | undefined;
  /** Is told of a bundle that is older than its source, and of unverified state. By default `console.warn` is. */
  onWarning?: ((warning: Warning) => void) | undefined;
}

const MAX_KEPT_STATES = 256;

export const DEVNET_OPTIONS = [
  ...['chains', 'entryPoint', 'fundingKey', 'bundler', 'state', 'onNodeOutput', 'onWarning'],
  ...Object.keys(BACKEND_FLAGS)
    .filter((flag) => flag !== 'node-logs')
    .map((flag) => flag.replace(/-(.)/g, (_dash, letter: string) => letter.toUpperCase())),
];

function originOf(chain: Chain, options: DevnetOptions): Origin | undefined {
  const isRemote = checkBackendOptions(options) === 'remote';
  return isRemote ? { url: options.backend ?? '', isVerified: true } : chain.origin;
}

async function stop({ runningBundler, chain }: DevnetContext): Promise<void> {
  try {
    await runningBundler?.close();
  } finally {
    await chain.close();
  }
}

/** What a provider has while its chain is running. */
interface Running {
  readonly chain: Chain;
  /** Deploys another EntryPoint on the chain, with a bundler of its own. */
  readonly create: () => Promise<DevnetContext>;
  /** By the keys of the needs that each has been given, in order. */
  readonly states: Map<string, DevnetSnapshot>;
  devnet: DevnetContext;
  isUsed: boolean;
}

/** Gives fresh devnets, on one chain that starts when it is first needed and then stays warm. */
export class DevnetProvider {
  #running: Promise<Running> | undefined;
  #replacements: Replacements | undefined;

  constructor(
    private readonly options: DevnetOptions,
    private readonly open = openChain,
    private readonly newSeed: () => string = randomUUID,
  ) {}

  async chain(): Promise<Chain> {
    return (await (this.#running ??= this.#start())).chain;
  }

  /**
   * A devnet in which nothing has happened, but for these needs. Its state depends on them alone,
   * not on what ran before, so a scenario gives the same figures in any run, shard or order.
   */
  async fresh(needs: readonly Need[] = []): Promise<DevnetContext> {
    const running = await (this.#running ??= this.#start());
    const { chain, devnet, states } = running;
    if (!chain.snapshots) {
      // Nothing can be undone, so a new EntryPoint, bundler and salts keep scenarios apart.
      if (running.isUsed) {
        await devnet.runningBundler?.close();
        running.devnet = await running.create();
      }
      running.isUsed = true;
      return running.devnet;
    }
    const unique = new Map(needs.map((need) => [need.key, need]));
    const keys = [...unique.keys()].sort();
    const keyOf = (count: number): string => keys.slice(0, count).join();
    if (!states.has('')) states.set('', await devnet.snapshot());
    let done = keys.length;
    while (!states.has(keyOf(done))) done--;
    await states.get(keyOf(done))?.restore();
    try {
      for (const key of keys.slice(done)) {
        await inUnitOf(chain, () => unique.get(key)?.provide(devnet));
        if (states.size < MAX_KEPT_STATES) states.set(keyOf(++done), await devnet.snapshot());
      }
    } catch (error) {
      // The declaration that has this need will meet the same error, and knows its line.
      if (!(error instanceof DevnetError)) throw error;
    }
    return devnet;
  }

  /** Another provider with the same options, whose chain starts from a saved devnet. */
  resuming(state: string | Uint8Array, replacements?: Replacements): DevnetProvider {
    if (checkBackendOptions(this.options) !== 'embedded') {
      throw new UnsupportedError('A real node cannot start from a saved devnet');
    }
    const provider = new DevnetProvider({ ...this.options, state });
    provider.#replacements = replacements;
    return provider;
  }

  /** Another provider with the same options, which starts these parachains. */
  withChains(chains: Chains): DevnetProvider {
    return new DevnetProvider({ ...this.options, chains }, this.open);
  }

  /** Stops the chain. Whatever asks for one later starts another. */
  async close(): Promise<void> {
    const starting = this.#running?.catch(() => undefined);
    this.#running = undefined;
    const running = await starting;
    for (const devnet of running ? everyChain(running.devnet) : []) await stop(devnet);
  }

  async #start(): Promise<Running> {
    const { options } = this;
    checkKeys(options, DEVNET_OPTIONS);
    const { fundingKey, state } = options;
    const funder = fundingKey === undefined ? devKey('alice') : keyFromUri(fundingKey);
    resolveConfig({ ...options.bundler, allow: [], block: [] });
    if (options.chains !== undefined) return this.#startNetwork(funder);
    if (state !== undefined) return this.#resume(state, funder);
    return this.#startAnew(await this.open(options), funder);
  }

  async #startNetwork(funder: KeyPair): Promise<Running> {
    const { options } = this;
    const wanted = within(['chains'], () => parseOptions(chainsOption, options.chains));
    if (options.state !== undefined) {
      throw new InputError('"chains" and "state" cannot be used together', {
        hint: 'A saved devnet holds one chain.',
      });
    }
    if (checkBackendOptions(options) !== 'embedded' || options.fork !== undefined) {
      throw new UnsupportedError('"chains" needs the embedded chain, and no fork', {
        hint: 'Leave --backend and --fork out.',
      });
    }
    const runtime = options.runtime ?? (options.chainSpec ? undefined : PARACHAIN_RUNTIME);
    const started: (Parachain & { running: Running })[] = [];
    try {
      for (const [name, { id }] of Object.entries(wanted)) {
        const chain = await this.open({ ...options, runtime, paraId: id });
        await network().checkParachain(chain);
        const running = await this.#startAnew(chain, funder);
        started.push({ name, id, devnet: running.devnet, running });
      }
      await network().connectNetwork(started);
    } catch (error) {
      for (const { devnet } of started) await stop(devnet);
      throw error;
    }
    return (started[0] as (typeof started)[0]).running;
  }

  #startAnew(chain: Chain, funder: KeyPair): Promise<Running> {
    const { options } = this;
    const { entryPoint } = options;
    const isLive = options.allowLiveChain === true && !chain.cheats;
    return this.#startOn(chain, async () => {
      // Where history can be undone, two runs give the same addresses. Elsewhere they must not.
      const seed = chain.snapshots ? (await chain.state()).block.hash : this.newSeed();
      const origin = originOf(chain, options);
      return createContext({ chain, funder, seed, origin, isLive, entryPoint });
    });
  }

  #resume(state: string | Uint8Array, funder: KeyPair): Promise<Running> {
    if (checkBackendOptions(this.options) !== 'embedded') {
      throw new InputError('A saved devnet resumes only on the embedded chain', {
        hint: 'Leave the backend out.',
      });
    }
    const { inStateFile, resumeChain, resumeContext } = resume();
    return inStateFile(state, async (file) => {
      const { seed, entryPoint } = file.header;
      const chain = await resumeChain(file, this.options.engine, this.#replacements);
      return this.#startOn(chain, async () => {
        const parts = { chain, funder, seed, origin: chain.origin, entryPoint };
        const devnet = await createContext({ ...parts, isLive: false, isResumed: true });
        await resumeContext(devnet, file, this.#replacements);
        return devnet;
      });
    });
  }

  async #startOn(chain: Chain, make: () => Promise<DevnetContext>): Promise<Running> {
    const create = async (): Promise<DevnetContext> => {
      const devnet = await inUnitOf(chain, () => chain.heads?.trusting(make) ?? make());
      const config = { mode: 'manual', ...this.options.bundler };
      inUnitOf(chain, () => devnet.runningBundler?.configure(config, devnet.names));
      return devnet;
    };
    try {
      return { chain, create, states: new Map(), devnet: await create(), isUsed: false };
    } catch (error) {
      await chain.close();
      if (!(error instanceof SetUpError)) throw error;
      const hint = 'The chain needs pallet-contracts, and funds in the funding key.';
      throw new EnvironmentError(error.message, { hint, cause: error });
    }
  }
}
