import type { Address } from '../base/address';
import { concat, fromHex, type Hex } from '../base/bytes';
import { messageOf } from '../base/errors';
import { Queue } from '../base/queue';
import { nonceOf } from '../chain/accounts';
import type { Block, ExtrinsicRef } from '../chain/chain';
import type { EmbeddedChain } from '../chain/embedded/embedded-chain';
import { decodeExtrinsic } from '../chain/extrinsic';
import { hashOf } from '../chain/header';
import { InvalidTransactionError } from '../chain/invalid-transaction';
import { POOL_CODES, toPoolError } from '../chain/node-json';
import { RuntimeTrapError } from '../executor/errors';
import { RpcError } from '../rpc/protocol';
import { DecodeError, ScaleReader } from '../scale/reader';

export const MAX_POOLED = 1024;
const MAX_POOLED_BYTES = 64 * 2 ** 20;
const EXTERNAL_SOURCE = Uint8Array.of(2);

/** As in Chopsticks: a block for all that is ready, a block for each, or only on `dev_newBlock`. */
export const BUILD_MODES = ['Batch', 'Instant', 'Manual'] as const;
export type BuildMode = (typeof BUILD_MODES)[number];

export type PoolStatus =
  | { is: 'ready' | 'future' }
  | ({ is: 'mined' } & ExtrinsicRef)
  | { is: 'usurped'; by: Hex }
  | { is: 'invalid'; reason: string };

interface Entry {
  extrinsic: Uint8Array;
  hash: Hex;
  signer: Address | undefined;
  nonce: bigint;
  priority: bigint;
  isFuture: boolean;
  tell(status: PoolStatus): void;
}

/** Holds extrinsics from RPC clients until their nonce is due, and mines them. */
export class TransactionPool {
  mode: BuildMode = 'Instant';
  readonly #entries = new Map<Hex, Entry>();
  readonly #work = new Queue();
  #drainIsDue = false;

  constructor(private readonly chain: EmbeddedChain) {}

  get extrinsics(): Uint8Array[] {
    return Array.from(this.#entries.values(), ({ extrinsic }) => extrinsic);
  }

  /** Throws an `RpcError` with the code that a node would give. Follow it with `drain`. */
  add(extrinsic: Uint8Array, tell: Entry['tell'] = () => undefined): Promise<Hex> {
    return this.#work.run(async () => {
      const hash = hashOf(extrinsic);
      if (this.#entries.has(hash)) {
        throw new RpcError(POOL_CODES.alreadyImported, 'Transaction Already Imported', hash);
      }
      const entry = {
        extrinsic,
        hash,
        tell,
        isFuture: false,
        ...(await this.#validate(extrinsic)),
      };
      this.#makeRoom(entry);
      entry.isFuture =
        entry.signer !== undefined && entry.nonce > (await this.nextNonce(entry.signer));
      this.#entries.set(hash, entry);
      tell({ is: entry.isFuture ? 'future' : 'ready' });
      return hash;
    });
  }

  remove(hash: Hex): boolean {
    const entry = this.#entries.get(hash);
    if (entry) this.#settle(entry, { is: 'invalid', reason: 'It was removed from the pool' });
    return entry !== undefined;
  }

  /** The first nonce that neither the chain nor the pool has used. */
  async nextNonce(signer: Address): Promise<bigint> {
    let nonce = await nonceOf(await this.chain.state(), signer);
    const own = [...this.#entries.values()].filter((entry) => entry.signer === signer);
    const pooled = new Set(own.map((entry) => entry.nonce));
    while (pooled.has(nonce)) nonce++;
    return nonce;
  }

  /** Mines what is ready, as far as the mode allows. */
  async drain(): Promise<void> {
    if (this.#drainIsDue || this.#entries.size === 0) return;
    this.#drainIsDue = true;
    await this.#work.run(async () => {
      this.#drainIsDue = false;
      const ready = await this.#ready();
      if (this.mode === 'Manual') return;
      const groups = this.mode === 'Batch' ? [ready] : ready.map((entry) => [entry]);
      for (const group of groups) if (group.length > 0) await this.#mine(group);
    });
  }

  /** Mines a block of all that is ready, even if that is nothing. */
  mineBlock(): Promise<Block> {
    return this.#work.run(async () => {
      const ready = await this.#ready();
      return (ready.length > 0 ? await this.#mine(ready) : undefined) ?? this.chain.mine();
    });
  }

  async #validate(extrinsic: Uint8Array): Promise<Pick<Entry, 'signer' | 'nonce' | 'priority'>> {
    const state = await this.chain.state();
    try {
      const input = concat(EXTERNAL_SOURCE, extrinsic, fromHex(state.block.hash));
      const { signer, nonce = 0n } = decodeExtrinsic(state.metadata, extrinsic);
      const verdict = new ScaleReader(
        await state.call('TaggedTransactionQueue_validate_transaction', input),
      );
      if (verdict.byte() === 0) return { signer, nonce, priority: verdict.unsigned(8) };
      throw toPoolError(InvalidTransactionError.decode(verdict.rest()));
    } catch (error) {
      if (!(error instanceof DecodeError || error instanceof RuntimeTrapError)) throw error;
      throw toPoolError(new InvalidTransactionError('Undecodable', error.message));
    }
  }

  #makeRoom({ signer, nonce, priority, hash, extrinsic }: Entry): void {
    const entries = [...this.#entries.values()];
    const rival = entries.find((each) => signer && each.signer === signer && each.nonce === nonce);
    if (rival && rival.priority >= priority) {
      const message = `Priority is too low: (${rival.priority} vs ${priority})`;
      throw new RpcError(POOL_CODES.priorityTooLow, message, 'Its nonce is taken; raise the tip.');
    }
    if (rival) return this.#settle(rival, { is: 'usurped', by: hash });
    const bytes = entries.reduce((sum, each) => sum + each.extrinsic.length, extrinsic.length);
    // The last place is kept for a signer's lowest nonce, which is what lets the others out.
    const unblocks =
      entries.some((each) => each.signer === signer) &&
      entries.every((each) => each.signer !== signer || each.nonce > nonce);
    if (entries.length >= MAX_POOLED + Number(unblocks) || bytes > MAX_POOLED_BYTES) {
      const limit = `The pool holds ${MAX_POOLED} extrinsics or ${MAX_POOLED_BYTES} bytes`;
      throw new RpcError(POOL_CODES.full, 'Immediately Dropped', limit);
    }
  }

  /** In an order in which they can be mined. Drops those whose nonce has been used. */
  async #ready(): Promise<Entry[]> {
    const state = await this.chain.state();
    const due = new Map<Address, bigint>();
    const ready: Entry[] = [];
    for (const entry of [...this.#entries.values()].sort((a, b) => Number(a.nonce - b.nonce))) {
      const { signer, nonce } = entry;
      if (signer !== undefined) {
        const next = due.get(signer) ?? (await nonceOf(state, signer));
        due.set(signer, nonce === next ? next + 1n : next);
        if (nonce < next)
          this.#settle(entry, { is: 'invalid', reason: 'Its nonce is already used' });
        if (nonce !== next) continue;
      }
      if (entry.isFuture) entry.tell({ is: 'ready' });
      entry.isFuture = false;
      ready.push(entry);
    }
    return ready;
  }

  /** Gives the last block that it mined. What cannot share a block gets one of its own. */
  async #mine(group: readonly Entry[]): Promise<Block | undefined> {
    try {
      const block = await this.chain.mine({ extrinsics: group.map(({ extrinsic }) => extrinsic) });
      const first = block.extrinsics.length - group.length;
      group.forEach((entry, position) =>
        this.#settle(entry, { is: 'mined', blockHash: block.hash, index: first + position }),
      );
      return block;
    } catch (error) {
      let last: Block | undefined;
      for (const entry of group) {
        if (group.length > 1) last = (await this.#mine([entry])) ?? last;
        else this.#failed(entry, error);
      }
      return last;
    }
  }

  #failed(entry: Entry, error: unknown): void {
    // The nonce before its own was dropped just now.
    entry.isFuture = error instanceof InvalidTransactionError && error.reason === 'Future';
    if (entry.isFuture) entry.tell({ is: 'future' });
    else this.#settle(entry, { is: 'invalid', reason: messageOf(error) });
  }

  #settle(entry: Entry, status: PoolStatus): void {
    this.#entries.delete(entry.hash);
    entry.tell(status);
  }
}
