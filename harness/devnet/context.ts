import type { Address } from '../base/address';
import { fromText, type Hex } from '../base/bytes';
import { UnsupportedError } from '../base/errors';
import { blake2_256 } from '../base/hash';
import type { KeyPair } from '../base/keys';
import type { Bundler } from '../bundler/bundler';
import type { Chain } from '../chain/chain';
import type { Names } from './names';
import type { Witness } from './tracing';

export type Ability = 'snapshots' | 'clock' | 'cheats';

const LACKS: Record<Ability, string> = {
  snapshots: 'A real node has no snapshots',
  clock: 'A real node has no clock that can be moved',
  cheats: 'A real node has no cheat codes',
};

/** Why a chain cannot do something, if it cannot. */
export function lackOf(chain: Chain, ability: Ability): string | undefined {
  return chain[ability] ? undefined : LACKS[ability];
}

export function abilityOf<Wanted extends Ability>(
  chain: Chain,
  ability: Wanted,
): NonNullable<Chain[Wanted]> {
  const able = chain[ability];
  if (able) return able;
  throw new UnsupportedError(LACKS[ability], { hint: 'Use the embedded chain, or a fork.' });
}

/** The chain, the bundler and the names at one moment. It can be restored any number of times. */
export interface DevnetSnapshot {
  restore(): Promise<void>;
}

/** What deploying a contract takes. It exists before the EntryPoint and the bundler do. */
export interface Site {
  readonly chain: Chain;
  readonly names: Names;
  /** Pays for what is declared, and manages shipped contracts. */
  readonly funder: KeyPair;
  /** Keeps these contracts' addresses apart from those of other runs on the same chain. */
  readonly seed: string;
  readonly witness: Witness;
}

export function saltFor({ seed }: Site, name: string): Uint8Array {
  return blake2_256(fromText(`${seed} ${name}`));
}

/** The node that holds the state underneath, and for a fork the block that it left from. */
export interface Origin {
  readonly url: string;
  readonly block?: Hex;
}

/** A chain with an EntryPoint and a bundler, and the names of what is on it. */
export class World implements Site {
  readonly chain: Chain;
  readonly names: Names;
  readonly funder: KeyPair;
  readonly seed: string;
  readonly witness: Witness;
  readonly entryPoint: Address;
  readonly origin: Origin | undefined;
  /** It started from a saved devnet. */
  readonly isResumed: boolean;

  constructor(
    site: Site,
    readonly bundler: Bundler,
    { origin, isResumed }: Pick<World, 'origin' | 'isResumed'>,
  ) {
    this.origin = origin;
    this.isResumed = isResumed;
    this.chain = site.chain;
    this.names = site.names;
    this.funder = site.funder;
    this.seed = site.seed;
    this.witness = site.witness;
    this.entryPoint = bundler.domain.entryPoint;
  }

  async snapshot(): Promise<DevnetSnapshot> {
    const snapshots = abilityOf(this.chain, 'snapshots');
    const bundler = await this.bundler.snapshot();
    const chain = await snapshots.take();
    const restoreNames = this.names.save();
    return {
      restore: async () => {
        await snapshots.restore(chain);
        await this.bundler.restore(bundler);
        restoreNames();
      },
    };
  }
}
