import { InputError, UnsupportedError } from '../../base/errors';
import type { Chain } from '../../chain/chain';
import type { DevnetContext } from '../../devnet/context';
import type { Need } from '../../devnet/declare/declarations';
import { DevnetProvider, type DevnetOptions } from '../../devnet/provider';
import { checkBackendOptions } from '../../launch/options';

/** Where a scenario is played. */
export interface Venue {
  chain(): Promise<Chain>;
  devnet(needs: readonly Need[]): Promise<DevnetContext>;
  /** The venue for a scenario that starts from a saved devnet. */
  resume(state: string | Uint8Array): Venue;
  /** The scenario is over. If work was abandoned, that may still be using the chain. */
  leave(how: { abandoned: boolean }): Promise<void>;
}

/** Gives each scenario a fresh world, on a chain that starts with the first and stays warm. */
export class WarmVenue implements Venue {
  #opening: Promise<DevnetProvider> | undefined;

  constructor(
    private readonly options: DevnetOptions,
    private readonly open = (): Promise<DevnetProvider> => DevnetProvider.open(options),
  ) {}

  async chain(): Promise<Chain> {
    return (await this.#provider()).chain;
  }

  async devnet(needs: readonly Need[]): Promise<DevnetContext> {
    return (await this.#provider()).fresh(needs);
  }

  resume(state: string | Uint8Array): Venue {
    if (checkBackendOptions(this.options) !== 'embedded') {
      throw new UnsupportedError('A real node cannot start from a saved devnet');
    }
    const own = new WarmVenue({ ...this.options, state });
    own.leave = () => own.close();
    return own;
  }

  async leave({ abandoned }: { abandoned: boolean }): Promise<void> {
    if (abandoned) await this.close();
  }

  async close(): Promise<void> {
    const provider = this.#opening?.catch(() => undefined);
    this.#opening = undefined;
    await (await provider)?.close();
  }

  #provider(): Promise<DevnetProvider> {
    return (this.#opening ??= this.open());
  }
}

/** Plays scenarios in a world as it is, and leaves it as they leave it. */
export function venueIn(devnet: DevnetContext): Venue {
  const venue: Venue = {
    chain: () => Promise.resolve(devnet.chain),
    devnet: () => Promise.resolve(devnet),
    leave: () => Promise.resolve(),
    resume() {
      if (devnet.isResumed) return venue;
      throw new InputError('The scenario starts from a saved devnet, and this one did not', {
        hint: 'Give the same state to the devnet when it starts.',
      });
    },
  };
  return venue;
}
