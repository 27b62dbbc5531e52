import { InputError, UnsupportedError } from '../../base/errors';
import type { Chain } from '../../chain/chain';
import type { World } from '../../devnet/context';
import type { Need } from '../../devnet/declare/declarations';
import { Stage, type DevnetOptions } from '../../devnet/provider';
import { checkBackendOptions } from '../../launch/options';

/** Where a scenario is played. */
export interface Venue {
  chain(): Promise<Chain>;
  world(needs: readonly Need[]): Promise<World>;
  /** The venue for a scenario that starts from a saved devnet. */
  resume(state: string | Uint8Array): Venue;
  /** The scenario is over. If work was abandoned, that may still be using the chain. */
  leave(how: { abandoned: boolean }): Promise<void>;
}

/** Gives each scenario a fresh world, on a chain that starts with the first and stays warm. */
export class WarmVenue implements Venue {
  #opening: Promise<Stage> | undefined;

  constructor(
    private readonly options: DevnetOptions,
    private readonly open = (): Promise<Stage> => Stage.open(options),
  ) {}

  async chain(): Promise<Chain> {
    return (await this.#stage()).chain;
  }

  async world(needs: readonly Need[]): Promise<World> {
    return (await this.#stage()).fresh(needs);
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
    const stage = this.#opening?.catch(() => undefined);
    this.#opening = undefined;
    await (await stage)?.close();
  }

  #stage(): Promise<Stage> {
    return (this.#opening ??= this.open());
  }
}

/** Plays scenarios in a world as it is, and leaves it as they leave it. */
export function venueIn(world: World): Venue {
  const venue: Venue = {
    chain: () => Promise.resolve(world.chain),
    world: () => Promise.resolve(world),
    leave: () => Promise.resolve(),
    resume() {
      if (world.isResumed) return venue;
      throw new InputError('The scenario starts from a saved devnet, and this one did not', {
        hint: 'Give the same state to the devnet when it starts.',
      });
    },
  };
  return venue;
}
