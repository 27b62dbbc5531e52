import type { ApiPromise, WsProvider } from '@polkadot/api';
import type { ContractPromise } from '@polkadot/api-contract';
import type { Chain } from '../chain/chain';
import { EmbeddedChain } from '../chain/embedded/embedded-chain';
import { artifactAt } from '../devnet/code-at';
import type { AnyDevnet } from '../devnet/devnet';
import { contextOf } from '../devnet/methods';
import { nodeUrlOf } from '../launch/open-chain';
import { nodeMethods } from '../node-rpc/serve';
import { InProcessProvider } from './provider';

/** polkadot.js warns when it is loaded both as CommonJS and as ES modules, so each entry point brings its own. */
export interface Classes {
  ApiPromise: typeof ApiPromise;
  WsProvider: typeof WsProvider;
  ContractPromise: typeof ContractPromise;
}

/** Gives each devnet one API, for as long as both are open. */
export class Connections {
  readonly #apis = new Map<Chain, Promise<ApiPromise>>();

  constructor(private readonly classes: Classes) {}

  async api(devnet: AnyDevnet): Promise<ApiPromise> {
    const { chain } = contextOf(devnet);
    const known = this.#apis.get(chain);
    if (known && (await known).isConnected) return known;
    const opening = this.#open(devnet, chain);
    this.#apis.set(chain, opening);
    opening.catch(() => this.#apis.delete(chain));
    chain.onClose?.(async () => {
      this.#apis.delete(chain);
      await opening.then((api) => api.disconnect()).catch(() => undefined);
    });
    return opening;
  }

  async contract(devnet: AnyDevnet, name: string): Promise<ContractPromise> {
    const { names, chain } = contextOf(devnet);
    const { address, artifact: declared } = names.get('artifact', name);
    // An account may have replaced its code since.
    const { metadata } = (await artifactAt(names, await chain.state(), address)) ?? declared;
    return new this.classes.ContractPromise(
      await this.api(devnet),
      metadata as Record<string, unknown>,
      address,
    );
  }

  async #open(devnet: AnyDevnet, chain: Chain): Promise<ApiPromise> {
    const snapshot = async (): Promise<() => Promise<void>> => (await devnet.snapshot()).restore;
    const provider =
      chain instanceof EmbeddedChain
        ? new InProcessProvider(await nodeMethods(chain, { snapshot }))
        : new this.classes.WsProvider(nodeUrlOf(chain));
    return this.classes.ApiPromise.create({ provider, noInitWarn: true, throwOnConnect: true });
  }
}
