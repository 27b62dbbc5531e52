import type { Address } from '../../base/address';
import type { Hex } from '../../base/bytes';
import { addWeights, fitsWithin, NO_WEIGHT, type Weight } from '../../base/weight';
import { feePerGas, maxStorageDeposit, requiredPrefund } from '../../protocol/cost';
import {
  MAX_BUNDLE_CONTEXT_SIZE,
  MAX_BUNDLE_OPS,
  MAX_BUNDLE_SIZE,
} from '../../protocol/entry-point';
import type { Surplus } from '../../protocol/overheads';
import type { BundlerConfig } from '../config';
import { entitiesOfEntry, type Pool, type PoolEntry } from '../pool/pool';
import type { Reputation } from '../reputation';
import { slotId } from '../validation/check-rules';
import { baseWeight, weightShare } from './bundle-weight';

/** The selector, the beneficiary and the lengths of lists. */
const ENVELOPE_SIZE = 64;
/** An aggregator's address and a signature of any usual scheme. */
const GROUP_SIZE = 256;
/** The search for an operation that still fits ends after this many that do not. */
const MAX_SKIPPED = 128;

export interface PackingOptions {
  readonly pool: Pool;
  readonly reputation: Reputation;
  readonly config: BundlerConfig;
  readonly baseFee: bigint;
  readonly maxWeight: Weight;
  readonly surplus: Surplus;
  readonly maxDeposit: bigint;
  depositOf(paymaster: Address): Promise<bigint>;
  /** The check before bundling. Gives the entry as it stands, or nothing if it cannot go now. */
  recheck(entry: PoolEntry): Promise<PoolEntry | undefined>;
}

/** The contracts, other than the sender, whose storage the operation's validation uses. */
function foreignStorage({ op, validation }: PoolEntry): Address[] {
  const owners = validation.footprint?.slots.map(({ owner }) => owner) ?? [];
  return owners.filter((owner) => owner !== op.sender);
}

function slotsOf({ validation }: PoolEntry, how: 'pinned' | 'written'): string[] {
  return validation.footprint?.slots.filter((slot) => slot[how]).map(slotId) ?? [];
}

/** A bundle that is being filled. */
class BundleDraft {
  readonly entries: PoolEntry[] = [];
  readonly #senders = new Set<Address>();
  readonly #storage = new Set<Address>();
  readonly #pinned = new Set<string>();
  readonly #written = new Set<string>();
  readonly #counts = new Map<Address, number>();
  readonly #prefunds = new Map<Address, bigint>();
  #shares = NO_WEIGHT;
  #size = ENVELOPE_SIZE;
  #contextSize = 0;
  #deposit = 0n;

  constructor(private readonly options: PackingOptions) {}

  get isFull(): boolean {
    return this.entries.length >= Math.min(this.options.config.maxBundleOps, MAX_BUNDLE_OPS);
  }

  /** The first operation always fits: if it is too much alone, the dry run drops it. */
  async hasRoomFor(entry: PoolEntry): Promise<boolean> {
    if (this.entries.length === 0) return true;
    const { config, maxWeight, surplus, maxDeposit } = this.options;
    const base = baseWeight(this.entries[0], this.entries.length + 1, surplus);
    return (
      fitsWithin(addWeights(base, this.#shares, weightShare(entry, surplus)), maxWeight) &&
      // LIM-040 and LIM-050. The context's size is that of the latest check (EREP-055).
      this.#size + sizeOf(entry) <= Math.min(config.maxBundleSize, MAX_BUNDLE_SIZE) &&
      this.#contextSize + entry.validation.contextSize <=
        Math.min(config.maxBundleContextSize, MAX_BUNDLE_CONTEXT_SIZE) &&
      this.#deposit + maxStorageDeposit(entry.op) <= maxDeposit &&
      !this.#isOverThrottle(entry) &&
      !this.#conflicts(entry) &&
      !this.#changesPinned(entry) &&
      (await this.#isCovered(entry))
    );
  }

  add(entry: PoolEntry): void {
    const { op, validation } = entry;
    this.entries.push(entry);
    this.#senders.add(op.sender);
    for (const owner of foreignStorage(entry)) this.#storage.add(owner);
    for (const id of slotsOf(entry, 'pinned')) this.#pinned.add(id);
    for (const id of slotsOf(entry, 'written')) this.#written.add(id);
    for (const { address } of entitiesOfEntry(entry)) {
      this.#counts.set(address, (this.#counts.get(address) ?? 0) + 1);
    }
    if (op.paymaster) {
      const prefunds = this.#prefunds.get(op.paymaster) ?? 0n;
      this.#prefunds.set(op.paymaster, prefunds + requiredPrefund(op));
    }
    this.#shares = addWeights(this.#shares, weightShare(entry, this.options.surplus));
    this.#size += sizeOf(entry);
    this.#contextSize += validation.contextSize;
    this.#deposit += maxStorageDeposit(op);
  }

  /** GREP-020 */
  #isOverThrottle(entry: PoolEntry): boolean {
    const { config, reputation } = this.options;
    return entitiesOfEntry(entry).some(
      ({ address }) =>
        (this.#counts.get(address) ?? 0) >= config.throttledBundleOps &&
        reputation.status(address) === 'throttled',
    );
  }

  /** STO-041: a sender may write anywhere in its own storage. */
  #conflicts(entry: PoolEntry): boolean {
    const usesSender = foreignStorage(entry).some((owner) => this.#senders.has(owner));
    return usesSender || this.#storage.has(entry.op.sender);
  }

  /** COD-010: a staked entity could otherwise fail another's validation, and so have it banned. */
  #changesPinned(entry: PoolEntry): boolean {
    return (
      slotsOf(entry, 'pinned').some((id) => this.#written.has(id)) ||
      slotsOf(entry, 'written').some((id) => this.#pinned.has(id))
    );
  }

  /** All prefunds are taken before any is refunded. */
  async #isCovered({ op }: PoolEntry): Promise<boolean> {
    const taken = op.paymaster && this.#prefunds.get(op.paymaster);
    if (!op.paymaster || !taken) return true;
    return taken + requiredPrefund(op) <= (await this.options.depositOf(op.paymaster));
  }
}

function sizeOf({ size, validation }: PoolEntry): number {
  return validation.aggregation ? size + GROUP_SIZE : size;
}

/** The best paying first; among equals, the earliest. */
function byFee(entries: readonly PoolEntry[], baseFee: bigint): PoolEntry[] {
  return entries
    .map((entry) => ({ entry, fee: feePerGas(entry.op, baseFee) }))
    .sort((a, b) => (a.fee === b.fee ? 0 : a.fee > b.fee ? -1 : 1))
    .map(({ entry }) => entry);
}

/** Brings the operations of each aggregator together, and otherwise keeps their order. */
function grouped(entries: readonly PoolEntry[]): PoolEntry[] {
  const aggregatorOf = (entry: PoolEntry): Address | undefined =>
    entry.validation.aggregation?.aggregator;
  return [...new Set(entries.map(aggregatorOf))].flatMap((aggregator) =>
    entries.filter((entry) => aggregatorOf(entry) === aggregator),
  );
}

/** Chooses the operations of the next bundle, in the order in which they will run. */
export async function pack(
  waiting: readonly PoolEntry[],
  options: PackingOptions,
): Promise<PoolEntry[]> {
  const draft = new BundleDraft(options);
  const taken = new Set<Hex>();
  /** Operations that pay more than the one that they must follow, by its hash. */
  const parked = new Map<Hex, PoolEntry[]>();
  let skipped = 0;

  async function consider(candidate: PoolEntry): Promise<void> {
    if (draft.isFull || skipped >= MAX_SKIPPED) return;
    const parent = options.pool.parentOf(candidate.op);
    if (parent && !taken.has(parent.hash)) {
      parked.set(parent.hash, [...(parked.get(parent.hash) ?? []), candidate]);
      return;
    }
    const fits = await draft.hasRoomFor(candidate);
    const entry = fits ? await options.recheck(candidate) : undefined;
    if (!fits) skipped++;
    if (entry && (entry === candidate || (await draft.hasRoomFor(entry)))) {
      draft.add(entry);
      taken.add(entry.hash);
    }
    for (const child of parked.get(candidate.hash) ?? []) await consider(child);
  }

  for (const candidate of byFee(waiting, options.baseFee)) {
    if (draft.isFull || skipped >= MAX_SKIPPED) break;
    await consider(candidate);
  }
  return grouped(draft.entries);
}
