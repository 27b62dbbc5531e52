import { concat, fromHex, fromText, toHex, type Hex } from '../../harness/base/bytes';
import { DeadlineError } from '../../harness/base/errors';
import type { KeyPair } from '../../harness/base/keys';
import type { ChainState } from '../../harness/chain/chain';
import { readEvents } from '../../harness/chain/events';
import { signExtrinsic } from '../../harness/chain/extrinsic';
import { RuntimeMetadata } from '../../harness/chain/metadata';
import type { JsonBlock, JsonHeader } from '../../harness/chain/node-json';
import { storagePrefix } from '../../harness/chain/storage';
import { extrinsicOutcome, type ExtrinsicOutcome } from '../../harness/chain/transact';
import { ScaleReader } from '../../harness/scale/reader';
import { rpcAt, type Rpc } from './rpc';

const CHILD_PREFIX = fromText(':child_storage:default:');
const INCLUSION_TIMEOUT = 60_000;
const POLL_INTERVAL = 250;

/** Keeps the last answer, unless it was a failure. */
function rememberingLast<Key, Result>(
  load: (key: Key, at: Hex) => Promise<Result>,
): (key: Key, at: Hex) => Promise<Result> {
  let last: { key: Key; result: Promise<Result> } | undefined;
  return (key, at) => {
    if (last?.key !== key) {
      last = { key, result: load(key, at) };
      last.result.catch(() => (last = undefined));
    }
    return last.result;
  };
}

/** A node, through the JSON-RPC that every Substrate node has. */
export class ChainClient {
  readonly #rpc: Rpc;
  readonly #stateAt = rememberingLast((hash: Hex) => this.#loadState(hash));
  readonly #metadataOf = rememberingLast(
    async (_codeHash: Hex, at) =>
      new RuntimeMetadata(fromHex(await this.#rpc('state_getMetadata', at))),
  );
  #head: Promise<Hex> | undefined;

  /** A page must use WebSocket: a node may not answer its requests over HTTP. */
  constructor(url: string) {
    this.#rpc = rpcAt(url, 'the chain');
  }

  /** At the latest block. Those who ask at the same moment share one request. */
  async state(): Promise<ChainState> {
    if (!this.#head) {
      this.#head = this.#rpc('chain_getBlockHash');
      setTimeout(() => (this.#head = undefined));
    }
    const hash = await this.#head;
    return this.#stateAt(hash, hash);
  }

  /** Signs an encoded call, and waits for its block. */
  async transact(signer: KeyPair, call: Uint8Array): Promise<ExtrinsicOutcome> {
    const { metadata, block } = await this.state();
    const genesisHash = await this.#rpc<Hex>('chain_getBlockHash', 0);
    const nonce = BigInt(await this.#rpc<number>('system_accountNextIndex', signer.address));
    const extrinsic = toHex(signExtrinsic({ metadata, genesisHash, signer, nonce, call }));
    await this.#rpc('author_submitExtrinsic', extrinsic);

    const deadline = Date.now() + INCLUSION_TIMEOUT;
    for (let number = block.number + 1; Date.now() < deadline;) {
      const hash = await this.#rpc<Hex | null>('chain_getBlockHash', number);
      if (!hash) {
        await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL));
        continue;
      }
      const { extrinsics } = (await this.#rpc<JsonBlock>('chain_getBlock', hash)).block;
      const index = extrinsics.indexOf(extrinsic);
      if (index >= 0) {
        return extrinsicOutcome(metadata, await readEvents(await this.#loadState(hash)), index);
      }
      number++;
    }
    throw new DeadlineError('The transaction is not in a block after a minute', {
      hint: 'It may still get there. Check that the chain is making blocks.',
    });
  }

  /** Only an embedded chain has this. */
  async advanceTime(milliseconds: number): Promise<void> {
    await this.#rpc('dev_advanceTime', milliseconds);
  }

  async #loadState(hash: Hex): Promise<ChainState> {
    const read: ChainState['read'] = async (key, childId) => {
      const child = childId && toHex(concat(CHILD_PREFIX, childId));
      const value = await (child
        ? this.#rpc<Hex | null>('childstate_getStorage', child, toHex(key), hash)
        : this.#rpc<Hex | null>('state_getStorage', toHex(key), hash));
      return value === null ? undefined : fromHex(value);
    };
    const [{ parentHash, number }, now, codeHash] = await Promise.all([
      this.#rpc<JsonHeader>('chain_getHeader', hash),
      read(storagePrefix('Timestamp', 'Now')),
      this.#rpc<Hex>('state_getStorageHash', toHex(fromText(':code')), hash),
    ]);
    const timestamp = now ? Number(new ScaleReader(now).unsigned(8)) : 0;
    return {
      block: { hash, parentHash, number: Number(number), timestamp },
      metadata: await this.#metadataOf(codeHash, hash),
      read,
      call: async (method, input) =>
        fromHex(await this.#rpc('state_call', method, toHex(input), hash)),
    };
  }
}
