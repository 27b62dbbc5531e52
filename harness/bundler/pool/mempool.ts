import type { Address } from '../../base/address';
import type { Hex } from '../../base/bytes';
import type { BlockInfo } from '../../chain/chain';
import { BUNDLER_CODES } from '../../protocol/bundler-codes';
import type { UserOperation } from '../../protocol/operation';
import type { Context } from '../context';
import { describeEntity, type Entity } from '../entities';
import { detailedRefusal, ruleRefusal, type Evidence, type Refusal } from '../refusal';
import { Reputation } from '../reputation';
import type { BundlerState } from '../state';
import type { Bundle, BundlerEvent, OperationStatus, Receipt } from '../types';
import { windowRefusal } from '../validation/answers';
import { bannedRefusal, type Admission } from './admission';
import { responsibleFor, excusedFrom } from './blame';
import { entitiesOfEntry, Pool, type PoolEntry } from './pool';

const MAX_BUNDLES = 256;
/** A bundle is mined later than the last block, and is reverted if a window has closed by then. */
const BLOCK_TIME = 6000;

type Saved = Pick<BundlerState, 'pool' | 'reputation' | 'finished' | 'bundles'>;

/** It will be validated again before it is bundled. */
function unvalidated(entry: PoolEntry): PoolEntry {
  return { ...entry, validation: { ...entry.validation, blockHash: undefined } };
}

/** Tracks each operation until it is included or dropped, and updates reputations accordingly. */
export class Mempool {
  readonly pool = new Pool();
  readonly reputation: Reputation;
  /** In a bundle that is not mined yet. */
  readonly submitted = new Set<Hex>();
  #finished = new Map<Hex, OperationStatus>();
  #bundles: Bundle[] = [];

  constructor(
    private readonly context: Context,
    now: number,
    readonly emit: (event: BundlerEvent) => void,
  ) {
    this.reputation = new Reputation(
      () => context.config,
      now,
      (entry) => emit({ type: 'reputation', entry }),
    );
  }

  get admission(): Admission {
    const { config, labels } = this.context;
    return { pool: this.pool, reputation: this.reputation, config, labels };
  }

  get bundles(): readonly Bundle[] {
    return this.#bundles;
  }

  /** What no bundle has taken yet. */
  waiting(): PoolEntry[] {
    return this.pool.entries().filter(({ hash }) => !this.submitted.has(hash));
  }

  status(hash: Hex): OperationStatus | undefined {
    const op = this.pool.get(hash)?.op;
    if (!op) return this.#finished.get(hash);
    return { status: this.submitted.has(hash) ? 'submitted' : 'pending', hash, op };
  }

  /** The oldest first. */
  statuses(): OperationStatus[] {
    const pending = this.pool.entries().flatMap(({ hash }) => this.status(hash) ?? []);
    return [...this.#finished.values(), ...pending];
  }

  /** The caller has checked the rules of admission. */
  accept(arrival: Omit<PoolEntry, 'counted' | 'failedBundles'>): void {
    const { op, hash, validation } = arrival;
    const replaced = this.pool.withNonce(op.sender, op.nonce);
    if (replaced) {
      const message = `Replaced by ${hash}, which pays more`;
      const reason = {
        message,
        rpcCode: BUNDLER_CODES.invalidFields,
        details: { replacedBy: hash },
      };
      // GREP-050
      this.drop(replaced, reason, replaced.counted);
    }
    const entry = { ...arrival, counted: [], failedBundles: 0 };
    // An unstaked sender has no reputation: UREP-010 limits its pending operations instead.
    const counted = entitiesOfEntry(entry)
      .filter(({ role, address }) => role !== 'account' || validation.staked.includes(address))
      .map(({ address }) => address);
    this.#add({ ...entry, counted: [...new Set(counted)] });
    for (const address of new Set(counted)) this.reputation.addSeen(address, 1);
    this.dropBanned(counted);
  }

  markSubmitted(hashes: readonly Hex[], isSubmitted: boolean): void {
    for (const hash of hashes) {
      this.submitted[isSubmitted ? 'add' : 'delete'](hash);
      if (this.pool.get(hash)) this.#announce(hash);
    }
  }

  /** Drops a pending operation. It no longer counts as seen for the `excused` entities. */
  drop({ hash, op }: PoolEntry, reason: Refusal, excused: readonly Address[] = []): void {
    if (!this.pool.remove(hash)) return;
    for (const address of excused) this.reputation.addSeen(address, -1);
    this.#finish({ status: 'dropped', hash, op, reason });
  }

  /** The operation was valid when it came, and now is not. */
  dropInvalid(entry: PoolEntry, refusal: Refusal, evidence?: Evidence): void {
    if (!this.pool.get(entry.hash)) return;
    this.emit({ type: 'refused', during: 'bundle', op: entry.op, refusal, evidence });
    const atFault = refusal.entity ?? { role: 'account', address: entry.op.sender };
    // Losing its operations must not lift an entity's ban.
    const excused = excusedFrom(entry, atFault).filter(
      (each) => this.reputation.status(each) !== 'banned',
    );
    this.drop(entry, refusal, excused);
  }

  /** GREP-040: the operation is valid by itself, and fails in a bundle. */
  dropAndBan(entry: PoolEntry, cause: Refusal, atFault: Entity, evidence?: Evidence): void {
    // An aggregator signs for a whole group, so no single account answers for it.
    const entity = atFault.role === 'aggregator' ? atFault : responsibleFor(entry, atFault);
    const who = describeEntity(entity, this.context.labels);
    const refusal = {
      ...cause,
      ...ruleRefusal(
        'GREP-040',
        `valid alone, it fails the bundle, so ${who} is banned: ${cause.message}`,
        {
          entity,
          hint: 'Validation must not depend on other operations, or on anything that differs in a bundle.',
        },
      ),
    };
    this.dropInvalid(entry, refusal, evidence);
    this.reputation.ban(entity.address);
    this.dropBanned([entity.address]);
  }

  /** GREP-010: removes the waiting operations of those that are banned. */
  dropBanned(addresses: Iterable<Address>): void {
    for (const address of addresses) {
      if (this.reputation.status(address) !== 'banned') continue;
      for (const hash of [...this.pool.naming(address)]) {
        const entry = this.submitted.has(hash) ? undefined : this.pool.get(hash);
        const entity = entry && entitiesOfEntry(entry).find((each) => each.address === address);
        if (entity) this.dropInvalid(entry, bannedRefusal(entity, this.context.labels));
      }
    }
  }

  /** Returns the pool's entry, if the operation was there. */
  include(receipt: Receipt, op: () => UserOperation | undefined): PoolEntry | undefined {
    const { hash, sender, nonce, success } = receipt;
    const entry = this.pool.remove(hash);
    for (const address of entry?.counted ?? []) this.reputation.addIncluded(address);
    this.#finish({ status: success ? 'included' : 'failed', hash, op: entry?.op ?? op(), receipt });

    const rival = this.pool.withNonce(sender, nonce);
    if (rival) {
      this.dropInvalid(rival, detailedRefusal(rival.op, 'AA25', `${hash} was included with it`));
    }
    return entry;
  }

  /** The block that included the operation is no longer on the chain. */
  undoInclusion(hash: Hex, entry: PoolEntry | undefined): void {
    this.#finished.delete(hash);
    if (!entry || this.pool.withNonce(entry.op.sender, entry.op.nonce)) return;
    // Its inclusion has been counted once.
    this.#add({ ...unvalidated(entry), counted: [] });
  }

  /** Decays reputations and drops expired operations, by the chain's clock. */
  advanceTo(block: BlockInfo): void {
    this.reputation.decayTo(block.timestamp);
    for (const entry of this.waiting()) {
      const reason = this.#expiryOf(entry, block);
      if (reason) this.dropInvalid(entry, reason);
    }
  }

  forgetValidations(): void {
    for (const entry of this.waiting()) this.pool.update(unvalidated(entry));
  }

  clearPool(): void {
    const reason = { message: 'The pool was cleared', rpcCode: BUNDLER_CODES.invalidFields };
    for (const entry of this.waiting()) this.drop(entry, reason);
  }

  record(bundle: Bundle): void {
    this.#bundles = [...this.#bundles.slice(1 - MAX_BUNDLES), bundle];
    this.emit({ type: 'bundle', bundle });
  }

  save(): Saved {
    const finished = [...this.#finished.values()];
    const reputation = this.reputation.save();
    return { pool: this.pool.entries(), reputation, finished, bundles: this.#bundles };
  }

  load({ pool, reputation, finished, bundles }: Saved): void {
    this.pool.clear();
    for (const entry of pool) this.pool.add(entry);
    this.reputation.load(reputation);
    this.#finished = new Map(finished.map((status) => [status.hash, status]));
    this.#bundles = [...bundles];
  }

  #expiryOf(entry: PoolEntry, { number, timestamp }: BlockInfo): Refusal | undefined {
    const { config, labels } = this.context;
    const { op, arrived, validation } = entry;
    const nextBlock = timestamp + Math.min(config.minValidity, BLOCK_TIME);
    if (validation.expiry && validation.expiry.validUntil <= nextBlock) {
      return windowRefusal(op, validation.expiry, timestamp);
    }
    if (timestamp - arrived.timestamp > config.maxPoolTime) {
      const message = `Expired: it waited more than ${config.maxPoolTime / 1000} s`;
      return { message, rpcCode: BUNDLER_CODES.outsideWindow, hint: 'Send it again.' };
    }
    if (number - arrived.number <= config.throttledLiveBlocks) return undefined;
    const entity = entitiesOfEntry(entry).find(
      ({ address }) => this.reputation.status(address) === 'throttled',
    );
    if (!entity) return undefined;
    const problem = `${describeEntity(entity, labels)} is throttled, and the operation waited more than ${config.throttledLiveBlocks} blocks`;
    return ruleRefusal('GREP-020', problem, { entity, hint: 'Send it again.' });
  }

  #add(entry: PoolEntry): void {
    this.#finished.delete(entry.hash);
    this.pool.add(entry);
    this.#announce(entry.hash);
  }

  #finish(status: OperationStatus): void {
    this.#finished.delete(status.hash);
    this.#finished.set(status.hash, status);
    for (const oldest of this.#finished.keys()) {
      if (this.#finished.size <= this.context.config.maxHistory) break;
      this.#finished.delete(oldest);
    }
    this.emit({ type: 'status', status });
  }

  #announce(hash: Hex): void {
    const status = this.status(hash);
    if (status) this.emit({ type: 'status', status });
  }
}
