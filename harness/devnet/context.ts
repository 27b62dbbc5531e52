import type { Address } from '../base/address';
import { fromText } from '../base/bytes';
import { EnvironmentError, InputError, UnsupportedError, type DevnetError } from '../base/errors';
import { blake2_256 } from '../base/hash';
import type { KeyPair } from '../base/keys';
import { describeInput } from '../base/text';
import type { Bundler } from '../bundler/bundler';
import type { BundlerConfig } from '../bundler/config';
import type { Chain, Origin } from '../chain/chain';
import type { Artifact } from '../contract/artifact';
import type { CoverageCollector } from '../coverage/collector';
import { Names } from './names';
import type { HeldOperation, XcmOutcome } from './outcome';
import type { StateHeader } from './persist/state-file';
import { traceNamesOf, Tracing } from './tracing';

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

/** What a saved devnet held that a resumed one does not take over by itself. */
export interface Resumed extends Pick<StateHeader, 'serving'> {
  readonly mode: BundlerConfig['mode'];
}

export interface Parachain {
  readonly name: string;
  readonly id: number;
  readonly devnet: DevnetContext;
}

/** Several parachains, each with a devnet of its own, and the relay chain between them. */
export interface Network {
  /** The first is the default. */
  readonly chains: readonly Parachain[];
  sendDown(to: DevnetContext, message: Uint8Array): void;
  /** Carries every message that waits, and brings all chains to the same time. */
  deliver(): Promise<void>;
  /** Returns the function that stops it. */
  onDelivery(listener: (outcome: XcmOutcome) => void): () => void;
  snapshot(): Promise<DevnetSnapshot>;
}

export function networkOf({ network }: DevnetContext, needer: string): Network {
  if (network) return network;
  throw new InputError(`${needer} needs "chains"`, {
    hint: 'Start parachains with chains: { a: { id: 1000 }, b: { id: 2000 } }.',
  });
}

/** The devnet of the chain with this name, or without a name this devnet. */
export function onChain(devnet: DevnetContext, name: string | undefined): DevnetContext {
  if (name === undefined) return devnet;
  const { chains } = networkOf(devnet, `The chain ${describeInput(name)}`);
  const found = chains.find((chain) => chain.name === name);
  if (found) return found.devnet;
  const names = chains.map((chain) => chain.name);
  throw new InputError(`Unknown chain ${describeInput(name)}`, {
    hint: `The chains are ${names.join(', ')}.`,
  });
}

/** The devnet of each chain. */
export function everyChain(devnet: DevnetContext): DevnetContext[] {
  return devnet.network?.chains.map((chain) => chain.devnet) ?? [devnet];
}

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
  /** The chain's funds may be real. */
  readonly isLive: boolean;
  /** Present if it started from a saved devnet. */
  resumed: Resumed | undefined;
  /** Present if its chain is one of `chains`. */
  network: Network | undefined;
  /** In the order in which they were sent. The list is replaced, never changed. */
  held: readonly HeldOperation[] = [];
  /** Is told of each artifact that is put to use. */
  onRegister: ((artifact: Artifact) => void) | undefined;
  /** `createContext` sets it, unless the chain cannot run the EntryPoint. */
  runningBundler: Bundler | undefined;
  /** What the chain lacks for the EntryPoint, if it lacks anything. Plain calls still work then. */
  lack: DevnetError | undefined;

  constructor({
    chain,
    funder,
    seed,
    origin,
    isLive,
  }: Pick<DevnetContext, 'chain' | 'funder' | 'seed' | 'origin' | 'isLive'>) {
    this.chain = chain;
    this.funder = funder;
    this.seed = seed;
    this.origin = origin;
    this.isLive = isLive;
    this.tracing = new Tracing(chain, { names: traceNamesOf(this.names) });
  }

  /** Throws what the chain lacks, if there is none. */
  get bundler(): Bundler {
    if (this.runningBundler) return this.runningBundler;
    const { message = 'The bundler has not started', hint } = this.lack ?? {};
    throw new EnvironmentError(message, { hint });
  }

  get entryPoint(): Address {
    return this.bundler.domain.entryPoint;
  }

  /** Counts what runs from now on, or with `undefined` stops counting. */
  cover(coverage: CoverageCollector | undefined): void {
    this.tracing.coverage = coverage;
    for (const { artifact } of coverage ? this.names.own() : []) {
      if (artifact) this.register(artifact);
    }
    for (const [codeHash, artifact] of coverage ? [...this.names.code.entries()] : []) {
      this.register(artifact);
      coverage?.alias(codeHash, artifact.codeHash);
    }
  }

  /** Makes code known wherever it runs, and makes it count for coverage even if it never does. */
  register(artifact: Artifact): void {
    this.names.code.add(artifact);
    this.onRegister?.(artifact);
    if (artifact.file) this.tracing.coverage?.addArtifact(artifact, artifact.file);
  }

  snapshot(): Promise<DevnetSnapshot> {
    return this.network?.snapshot() ?? this.snapshotOfOwnChain();
  }

  async snapshotOfOwnChain(): Promise<DevnetSnapshot> {
    const snapshots = abilityOf(this.chain, 'snapshots');
    const bundler = await this.runningBundler?.snapshot();
    const chain = await snapshots.take();
    const restoreNames = this.names.save();
    const { held } = this;
    return {
      restore: async () => {
        await snapshots.restore(chain);
        if (bundler) await this.bundler.restore(bundler);
        restoreNames();
        this.held = held;
      },
    };
  }
}
