import type { Address } from '../../base/address';
import type { Hex } from '../../base/bytes';
import { requiredPrefund } from '../../protocol/cost';
import { unpackNonce, type UserOperation } from '../../protocol/operation';
import { entitiesOf, type Entity } from '../entities';
import type { Validation } from '../validation/result';

export interface PoolEntry {
  readonly hash: Hex;
  readonly op: UserOperation;
  /** Encoded, in bytes. */
  readonly size: number;
  /** The latest block when it arrived. */
  readonly arrived: { readonly number: number; readonly timestamp: number };
  readonly validation: Validation;
  /** The entities whose seen count it raised. */
  readonly counted: readonly Address[];
  /** How many mined bundles were reverted with it inside. */
  readonly failedBundles: number;
}

export function entitiesOfEntry({ op, validation }: PoolEntry): Entity[] {
  return entitiesOf(op, validation.aggregation?.aggregator);
}

/** The hashes of the operations that name each address. */
class Index {
  readonly #hashes = new Map<string, Set<Hex>>();

  get(key: string): ReadonlySet<Hex> {
    return this.#hashes.get(key) ?? new Set();
  }

  add(key: string, hash: Hex): void {
    this.#hashes.set(key, (this.#hashes.get(key) ?? new Set<Hex>()).add(hash));
  }

  delete(key: string, hash: Hex): void {
    const hashes = this.#hashes.get(key);
    hashes?.delete(hash);
    if (hashes?.size === 0) this.#hashes.delete(key);
  }
}

/** The operations that wait, in order of arrival. It keeps no rules: see admission.ts. */
export class Pool {
  readonly #entries = new Map<Hex, PoolEntry>();
  readonly #byNonce = new Map<string, Hex>();
  readonly #asAccount = new Index();
  readonly #asService = new Index();
  readonly #inAnyRole = new Index();
  readonly #deploying = new Index();
  readonly #prefunds = new Map<Address, bigint>();

  get size(): number {
    return this.#entries.size;
  }

  entries(): PoolEntry[] {
    return [...this.#entries.values()];
  }

  get(hash: Hex): PoolEntry | undefined {
    return this.#entries.get(hash);
  }

  withNonce(sender: Address, nonce: bigint): PoolEntry | undefined {
    const hash = this.#byNonce.get(`${sender} ${nonce}`);
    return hash && this.#entries.get(hash);
  }

  /** The first nonce from this one on that no pending operation has. */
  nonceFrom(sender: Address, nonce: bigint): bigint {
    let free = nonce;
    while (this.withNonce(sender, free)) free++;
    return free;
  }

  /** The operations in which the address is the sender. */
  sentBy(address: Address): ReadonlySet<Hex> {
    return this.#asAccount.get(address);
  }

  operationsOf(sender: Address): UserOperation[] {
    return [...this.sentBy(sender)].flatMap((hash) => this.get(hash)?.op ?? []);
  }

  /** The operations in which it is the factory, paymaster or aggregator. */
  servedBy(address: Address): ReadonlySet<Hex> {
    return this.#asService.get(address);
  }

  naming(address: Address): ReadonlySet<Hex> {
    return this.#inAnyRole.get(address);
  }

  /** The most that the pending operations can cost a paymaster. */
  prefundOf(paymaster: Address): bigint {
    return this.#prefunds.get(paymaster) ?? 0n;
  }

  /** The pending operation that must run right before this one can be valid. */
  parentOf(op: UserOperation): PoolEntry | undefined {
    // Only an account's first operation may name a factory.
    if (op.factory) return undefined;
    const hasPrevious = unpackNonce(op.nonce).sequence > 0n;
    const previous = hasPrevious ? this.withNonce(op.sender, op.nonce - 1n) : undefined;
    if (previous) return previous;
    const [hash] = this.#deploying.get(op.sender);
    const deployment = hash && this.#entries.get(hash);
    return deployment?.op.nonce === op.nonce ? undefined : deployment;
  }

  /** All that must run before it, the earliest first. */
  ancestorsOf(op: UserOperation): PoolEntry[] {
    const ancestors: PoolEntry[] = [];
    for (let entry = this.parentOf(op); entry; entry = this.parentOf(entry.op))
      ancestors.push(entry);
    return ancestors.reverse();
  }

  add(entry: PoolEntry): void {
    this.#entries.set(entry.hash, entry);
    this.#byNonce.set(`${entry.op.sender} ${entry.op.nonce}`, entry.hash);
    this.#index(entry, 'add');
  }

  /** Keeps its place in the order of arrival. Does nothing if it has left meanwhile. */
  update(entry: PoolEntry): void {
    const old = this.#entries.get(entry.hash);
    if (!old) return;
    this.#index(old, 'delete');
    this.add(entry);
  }

  remove(hash: Hex): PoolEntry | undefined {
    const entry = this.#entries.get(hash);
    if (!entry) return undefined;
    this.#entries.delete(hash);
    this.#byNonce.delete(`${entry.op.sender} ${entry.op.nonce}`);
    this.#index(entry, 'delete');
    return entry;
  }

  clear(): void {
    for (const hash of [...this.#entries.keys()]) this.remove(hash);
  }

  #index(entry: PoolEntry, change: 'add' | 'delete'): void {
    const { op, hash } = entry;
    for (const { role, address } of entitiesOfEntry(entry)) {
      (role === 'account' ? this.#asAccount : this.#asService)[change](address, hash);
      this.#inAnyRole[change](address, hash);
    }
    if (op.factory) this.#deploying[change](op.sender, hash);
    if (!op.paymaster) return;
    const sum = this.prefundOf(op.paymaster) + (change === 'add' ? 1n : -1n) * requiredPrefund(op);
    if (sum === 0n) this.#prefunds.delete(op.paymaster);
    else this.#prefunds.set(op.paymaster, sum);
  }
}
