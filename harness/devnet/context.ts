import type { Address } from '../base/address';
import { fromText, type Hex } from '../base/bytes';
import { UnsupportedError } from '../base/errors';
import { blake2_256 } from '../base/hash';
import type { KeyPair } from '../base/keys';
import type { Bundler } from '../bundler/bundler';
import type { Chain } from '../chain/chain';
import { Names } from './names';
import { Tracing } from './tracing';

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

export function saltFor({ seed }: DevnetContext, name: string): Uint8Array {
  return blake2_256(fromText(`${seed} ${name}`));
}

/** The node that holds the state underneath, and for a fork the block that it left from. */
export interface Origin {
  readonly url: string;
  readonly block?: Hex;
}

export type ContextParts = Pick<
  DevnetContext,
  'chain' | 'funder' | 'seed' | 'origin' | 'isResumed'
>;

/** One devnet: a chain with an EntryPoint and a bundler, and the names of what is on it. */
export class DevnetContext {
  readonly chain: Chain;
  readonly names = new Names();
  /** Pays for what is declared, and manages shipped contracts. */
  readonly funder: KeyPair;
  /** Keeps these contracts' addresses apart from those of other runs on the same chain. */
  readonly seed: string;
  readonly tracing: Tracing;
  readonly origin: Origin | undefined;
  /** It started from a saved devnet. */
  readonly isResumed: boolean;
  /** `createContext` sets it, once it has used this context to deploy the EntryPoint. */
  bundler!: Bundler;

  constructor({ chain, funder, seed, origin, isResumed }: ContextParts) {
    this.chain = chain;
    this.funder = funder;
    this.seed = seed;
    this.origin = origin;
    this.isResumed = isResumed;
    this.tracing = new Tracing(chain, this.names);
  }

  get entryPoint(): Address {
    return this.bundler.domain.entryPoint;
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
