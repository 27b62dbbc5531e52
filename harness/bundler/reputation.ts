import type { Address } from '../base/address';
import type { BundlerConfig } from './config';

export const REPUTATION_STATUSES = ['ok', 'throttled', 'banned'] as const;
export type ReputationStatus = (typeof REPUTATION_STATUSES)[number];

export interface ReputationCounts {
  readonly opsSeen: number;
  readonly opsIncluded: number;
}

export interface ReputationEntry extends ReputationCounts {
  readonly address: Address;
  readonly status: ReputationStatus;
}

export interface ReputationState {
  readonly counts: readonly (readonly [Address, ReputationCounts])[];
  /** The chain's time at the start of the current hour of decay. */
  readonly decayedAt: number;
}

const HOUR = 3_600_000;
const UNKNOWN: ReputationCounts = { opsSeen: 0, opsIncluded: 0 };

function decayed(count: number, hours: number): number {
  let left = count;
  for (let hour = 0; hour < hours && left > 0; hour++) left -= Math.ceil(left / 24);
  return left;
}

/** How many operations each entity had accepted and included, and the standing that follows. */
export class Reputation {
  #counts = new Map<Address, ReputationCounts>();
  #decayedAt: number;

  constructor(
    private readonly config: () => BundlerConfig,
    now: number,
    private readonly onStatusChange: (entry: ReputationEntry) => void,
  ) {
    this.#decayedAt = now;
  }

  status(address: Address): ReputationStatus {
    const { allow, block, inclusionDenominator, banSlack, throttlingSlack } = this.config();
    if (block.includes(address)) return 'banned';
    if (allow.includes(address)) return 'ok';
    const { opsSeen, opsIncluded } = this.#countsOf(address);
    const due = Math.floor(opsSeen / inclusionDenominator);
    if (due > opsIncluded + banSlack) return 'banned';
    return due > opsIncluded + throttlingSlack ? 'throttled' : 'ok';
  }

  entry(address: Address): ReputationEntry {
    return { address, ...this.#countsOf(address), status: this.status(address) };
  }

  entries(): ReputationEntry[] {
    const { allow, block } = this.config();
    const known = new Set([...this.#counts.keys(), ...allow, ...block]);
    return [...known].map((address) => this.entry(address));
  }

  /** UREP-020: how many pending operations may name an unstaked paymaster or factory. */
  unstakedAllowance(address: Address): number {
    const { maxOpsPerUnstakedEntity, maxEarnedOps } = this.config();
    const { opsSeen, opsIncluded } = this.#countsOf(address);
    if (opsSeen === 0) return maxOpsPerUnstakedEntity;
    const earned = (Math.min(opsIncluded, opsSeen) * Math.min(opsIncluded, maxEarnedOps)) / opsSeen;
    return maxOpsPerUnstakedEntity + Math.floor(earned);
  }

  set(address: Address, { opsSeen, opsIncluded }: ReputationCounts): void {
    const before = this.status(address);
    if (opsSeen === 0 && opsIncluded === 0) this.#counts.delete(address);
    else this.#counts.set(address, { opsSeen, opsIncluded });
    if (this.status(address) !== before) this.onStatusChange(this.entry(address));
  }

  /** Sets the counts at which an entity just has this status. */
  setStatus(address: Address, status: ReputationStatus): void {
    const { inclusionDenominator, banSlack, throttlingSlack } = this.config();
    const due = { ok: 0, throttled: throttlingSlack + 1, banned: banSlack + 1 }[status];
    this.set(address, { opsSeen: due * inclusionDenominator, opsIncluded: 0 });
  }

  addSeen(address: Address, change: 1 | -1): void {
    const counts = this.#countsOf(address);
    this.set(address, { ...counts, opsSeen: Math.max(0, counts.opsSeen + change) });
  }

  addIncluded(address: Address): void {
    const counts = this.#countsOf(address);
    this.set(address, { ...counts, opsIncluded: counts.opsIncluded + 1 });
  }

  /** GREP-040: the entity cost the bundler a bundle. */
  ban(address: Address): void {
    this.set(address, { opsSeen: this.config().banPenalty, opsIncluded: 0 });
  }

  /** For each full hour of the chain's clock, both counts fall to 23/24, rounded down. */
  decayTo(now: number): void {
    // A restored chain can be younger than the last decay.
    if (now < this.#decayedAt) this.#decayedAt = now;
    const hours = Math.floor((now - this.#decayedAt) / HOUR);
    if (hours === 0) return;
    this.#decayedAt += hours * HOUR;
    for (const [address, { opsSeen, opsIncluded }] of [...this.#counts]) {
      this.set(address, {
        opsSeen: decayed(opsSeen, hours),
        opsIncluded: decayed(opsIncluded, hours),
      });
    }
  }

  clear(): void {
    for (const address of [...this.#counts.keys()]) this.set(address, UNKNOWN);
  }

  save(): ReputationState {
    return { counts: [...this.#counts], decayedAt: this.#decayedAt };
  }

  load({ counts, decayedAt }: ReputationState): void {
    this.#counts = new Map(counts);
    this.#decayedAt = decayedAt;
  }

  #countsOf(address: Address): ReputationCounts {
    return this.#counts.get(address) ?? UNKNOWN;
  }
}
