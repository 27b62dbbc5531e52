import { addressBytes } from '../base/address';
import type { Hex } from '../base/bytes';
import { lazy } from '../base/lazy';
import type { Block, BlockInfo, ChainState } from '../chain/chain';
import { blockEvents } from '../chain/events';
import { hashOf } from '../chain/header';
import { requestOf } from '../contract/request';
import { decodeBundleOps } from '../protocol/entry-point';
import { userOpHash, type UserOperation } from '../protocol/operation';
import type { Context } from './context';
import { minedRun } from './explain-trap';
import type { Mempool } from './pool/mempool';
import type { PoolEntry } from './pool/pool';
import { receiptsOf } from './receipts';
import { explainEnding } from './revert-reason';
import { ChainQueue } from './timeout';
import type { Receipt } from './types';
import { BlockView } from './view';

/** After a longer absence, operations in the blocks before these are found only by their nonces. */
const MAX_CATCH_UP = 4096;
/** How far back a change of the chain's history is undone. */
const MAX_REWIND = 256;

/** A block that has been read, with the operations that it included. */
interface ReadBlock {
  readonly block: BlockInfo;
  readonly included: (readonly [Hex, PoolEntry | undefined])[];
}

/** Reads each block's events, whoever sent its bundles, and keeps the view of the latest. */
export class Follower {
  readonly #queue = new ChainQueue();
  #recent: ReadBlock[];
  #head: BlockInfo;
  #view: BlockView | undefined;

  constructor(
    private readonly context: Context,
    private readonly mempool: Mempool,
    head: BlockInfo,
  ) {
    this.#head = head;
    this.#recent = [{ block: head, included: [] }];
  }

  /** The last block that has been read. */
  get head(): BlockInfo {
    return this.#head;
  }

  /** Catches up with the chain, and gives the view of its latest block. */
  sync(): Promise<BlockView> {
    return this.#queue.attempt(async () => {
      const { chain, domain } = this.context;
      const state = await chain.state();
      if (this.#view?.block.hash === state.block.hash) return this.#view;
      if (state.block.hash !== this.#head.hash) await this.#catchUp(state);
      this.#view = new BlockView(chain, state, domain.entryPoint);
      return this.#view;
    });
  }

  /** Runs `look` while no block is being read. */
  betweenBlocks<Result>(look: () => Result): Promise<Result> {
    return this.#queue.run(look);
  }

  /** Goes on from this block. `change` runs while no block is being read. */
  resetTo(head: BlockInfo, change: () => void): Promise<void> {
    return this.#queue.run(() => {
      change();
      this.#head = head;
      this.#recent = [{ block: head, included: [] }];
      this.#view = undefined;
    });
  }

  async #catchUp(state: ChainState): Promise<void> {
    const latest = state.block;
    this.#view = undefined;
    if (latest.parentHash !== this.#head.hash) await this.#rewind(latest);
    const first = Math.max(this.#head.number + 1, latest.number - MAX_CATCH_UP);
    for (let number = first; number <= latest.number; number++) {
      const block = await this.context.chain.block(number === latest.number ? latest.hash : number);
      if (block) await this.#read(block, state);
    }
    this.#head = latest;
    this.mempool.advanceTo(latest);
  }

  /** A reorganisation, a restored snapshot or a node that lost its last blocks takes some back. */
  async #rewind(latest: BlockInfo): Promise<void> {
    for (let last = this.#recent.at(-1); last; last = this.#recent.at(-1)) {
      const { block, included } = last;
      this.#head = block;
      if (block.number <= latest.number) {
        const current = await this.context.chain.block(block.number);
        // A block that is too old to be kept has not been taken back.
        if (!current || current.hash === block.hash) return;
      }
      this.#recent.pop();
      for (const [hash, entry] of included) this.mempool.undoInclusion(hash, entry);
    }
    this.#head = { ...latest, number: Math.min(this.#head.number, latest.number) - 1 };
  }

  async #read(block: Block, latest: ChainState): Promise<void> {
    const { chain, domain } = this.context;
    const { hash, parentHash, number, timestamp } = block;
    const read: ReadBlock = { block: { hash, parentHash, number, timestamp }, included: [] };
    // Only an origin may send a bundle, so the extrinsic itself names the EntryPoint.
    const entryPoint = Buffer.from(addressBytes(domain.entryPoint));
    const calls = [...block.extrinsics.entries()].filter(([, bytes]) =>
      Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).includes(entryPoint),
    );
    const events = calls.length > 0 ? await blockEvents(chain, hash) : [];

    const found: { receipt: Receipt; op: () => UserOperation | undefined }[] = [];
    for (const [index, extrinsic] of calls) {
      const inclusion = {
        extrinsic: { blockHash: hash, index },
        transactionHash: hashOf(extrinsic),
        blockNumber: number,
        timestamp,
      };
      const own = events.filter((event) => event.extrinsic === index);
      const ops = lazy(() => this.#opsIn(extrinsic, latest));
      for (const receipt of receiptsOf(own, domain.entryPoint, inclusion)) {
        const op = (): UserOperation | undefined => ops().get(receipt.hash);
        found.push({ receipt: await this.#withReason(receipt, op, latest), op });
      }
    }
    // Nothing awaits from here on, so a block is read whole or not at all.
    for (const { receipt, op } of found) {
      read.included.push([receipt.hash, this.mempool.include(receipt, op)]);
    }
    this.#head = read.block;
    this.#recent.push(read);
    if (this.#recent.length > MAX_REWIND) this.#recent.shift();
  }

  /** Worked out now, since the code that failed may be replaced, and the block's state forgotten. */
  async #withReason(
    receipt: Receipt,
    findOp: () => UserOperation | undefined,
    latest: ChainState,
  ): Promise<Receipt> {
    const { chain, labels } = this.context;
    const { failed, extrinsic } = receipt;
    const op = failed && findOp();
    if (!op) return receipt;
    const state =
      extrinsic.blockHash === latest.block.hash ? latest : await chain.state(extrinsic.blockHash);
    const { entryPoint } = this.context.domain;
    const lookup = { state, labels, entryPoint, run: minedRun(chain, extrinsic) };
    return { ...receipt, failed: await explainEnding(op, receipt, lookup) };
  }

  #opsIn(extrinsic: Uint8Array, { metadata }: ChainState): Map<Hex, UserOperation> {
    try {
      const input = requestOf(metadata, extrinsic)?.input;
      const ops = (input && decodeBundleOps(input)) ?? [];
      return new Map(ops.map((op) => [userOpHash(op, this.context.domain), op]));
    } catch {
      // It is of an older runtime, or went to another contract: the receipts stand all the same.
      return new Map();
    }
  }
}
