import { concat, fromHex, fromText, isHex, NO_BYTES, toHex, type Hex } from '../../base/bytes';
import { EnvironmentError, messageOf } from '../../base/errors';
import { isMapping } from '../../base/mapping';
import { RuntimeTrapError } from '../../executor/errors';
import { displayUrl } from '../../rpc/client';
import { RpcError } from '../../rpc/protocol';
import type { SocketClient } from '../../rpc/socket-client';
import { ScaleReader } from '../../scale/reader';
import type { BlockInfo, ChainState } from '../chain';
import { decodeHeader } from '../header';
import { RuntimeMetadata } from '../metadata';
import { headerFromJson, type JsonBlock, type JsonHeader } from '../node-json';
import { readProperties, type ChainProperties } from '../properties';
import { Recent } from '../recent';
import { storagePrefix } from '../storage';
import { Answers } from './answers';
import type { ValueReads } from './value-loader';

const MAX_REASON_LENGTH = 300;

const CACHED_STATES = 32;
const CACHED_VALUES = 256;
const CODE_KEY = toHex(fromText(':code'));
const TIMESTAMP_KEY = storagePrefix('Timestamp', 'Now');

function childKey(childId: Uint8Array): Hex {
  return toHex(concat(fromText(':child_storage:default:'), childId));
}

/** What a node tells of its chain spec. */
export interface Identity {
  name: unknown;
  /** `Development`, `Local`, `Live` or what else the spec says. */
  type: unknown;
  properties: ChainProperties;
}

/** The node answered, with an error. */
export class NodeRefusalError extends EnvironmentError {
  /** It no longer has the block's state. */
  readonly isPruned: boolean;

  constructor(message: string, cause: RpcError) {
    const isPruned = /discarded|unknown ?block|older than/i.test(cause.message);
    const hint = 'Use a later block, or a node that keeps old state (an archive).';
    super(message, { hint: isPruned ? hint : undefined, cause });
    this.isPruned = isPruned;
  }
}

/** Chopsticks, started from a chain spec, says this of each child key that it has not written. */
function unlessNoChildren(error: unknown): undefined {
  if (!messageOf(error).endsWith('Error: childstate_getStorage not implemented')) throw error;
  return undefined;
}

/** The reads that we make of a node, in Node or a browser. It has no method that writes. */
export class NodeClient {
  readonly name: string;
  readonly #states = new Answers<Hex, ChainState>(CACHED_STATES);
  readonly #metadataByCode = new Recent<Hex, RuntimeMetadata>(2);

  constructor(private readonly connection: SocketClient) {
    this.name = displayUrl(connection.url);
  }

  async genesisHash(): Promise<Hex> {
    return this.#hex('chain_getBlockHash', await this.blockHash(0));
  }

  async bestHash(): Promise<Hex> {
    return this.#hex('chain_getBlockHash', await this.blockHash());
  }

  async finalizedHash(): Promise<Hex> {
    return this.#hex('chain_getFinalizedHead', await this.#ask('chain_getFinalizedHead', []));
  }

  /** By default the best block's. */
  async blockHash(number?: number): Promise<Hex | undefined> {
    const hash = await this.#ask('chain_getBlockHash', number === undefined ? [] : [number]);
    return hash === undefined ? undefined : this.#hex('chain_getBlockHash', hash);
  }

  async header(hash: Hex): Promise<Uint8Array | undefined> {
    const header = await this.#ask<JsonHeader>('chain_getHeader', [hash]);
    return header && this.#read('chain_getHeader', () => headerFromJson(header));
  }

  async block(hash: Hex): Promise<{ header: Uint8Array; extrinsics: Uint8Array[] } | undefined> {
    const found = await this.#ask<JsonBlock>('chain_getBlock', [hash]);
    if (!found) return undefined;
    return this.#read('chain_getBlock', () => ({
      header: headerFromJson(found.block.header),
      extrinsics: found.block.extrinsics.map(fromHex),
    }));
  }

  async storage(at: Hex, key: Uint8Array, childId?: Uint8Array): Promise<Uint8Array | undefined> {
    const value = await (childId
      ? this.#ask('childstate_getStorage', [childKey(childId), toHex(key), at]).catch(
          unlessNoChildren,
        )
      : this.#ask('state_getStorage', [toHex(key), at]));
    return value === undefined ? undefined : fromHex(this.#hex('state_getStorage', value));
  }

  async timestamp(at: Hex): Promise<number> {
    const now = await this.storage(at, TIMESTAMP_KEY);
    return now ? Number(new ScaleReader(now).unsigned(8)) : 0;
  }

  /** The state that a block left. A caller that has the block can save two requests. */
  async state(hash: Hex, block?: BlockInfo): Promise<ChainState> {
    return this.#states.ask(hash, async () => {
      const values = new Answers<string, Uint8Array | undefined>(CACHED_VALUES);
      const [info, metadata] = await Promise.all([
        block ?? this.#blockInfo(hash),
        this.#metadata(hash),
      ]);
      return {
        block: info,
        metadata,
        read: (key, childId) =>
          values.ask(`${toHex(childId ?? NO_BYTES)}${toHex(key)}`, () =>
            this.storage(hash, key, childId),
          ),
        call: (method, input) => this.#call(hash, method, input),
      };
    });
  }

  async readProof(at: Hex, keys: readonly Hex[], childId?: Uint8Array): Promise<Uint8Array[]> {
    const method = childId ? 'state_getChildReadProof' : 'state_getReadProof';
    const params = childId ? [childKey(childId), keys, at] : [keys, at];
    const reply = await this.#ask<{ proof: Hex[] }>(method, params);
    return this.#read(method, () => reply?.proof.map(fromHex) ?? []);
  }

  /** Many keys of the main trie, each with its value, in one call. */
  async entries(
    at: Hex,
    keys: readonly Uint8Array[],
  ): Promise<[Uint8Array, Uint8Array | undefined][]> {
    const method = 'state_queryStorageAt';
    const sets = await this.#ask<{ changes: [Hex, Hex | null][] }[]>(method, [keys.map(toHex), at]);
    return this.#read(method, () =>
      (sets?.[0]?.changes ?? []).map(([key, value]) => [
        fromHex(key),
        value ? fromHex(value) : undefined,
      ]),
    );
  }

  readsAt(at: Hex): ValueReads {
    return {
      value: (key, childId) => this.storage(at, key, childId),
      keys: async ({ prefix, count, after, childId }) => {
        const method = childId ? 'childstate_getKeysPaged' : 'state_getKeysPaged';
        const page = [toHex(prefix), count, toHex(after ?? NO_BYTES), at];
        const keys = await this.#ask<Hex[]>(method, childId ? [childKey(childId), ...page] : page);
        return this.#read(method, () => (keys ?? []).map(fromHex));
      },
    };
  }

  /** Chopsticks changes a block's state and keeps its header, so its proofs hold only by chance. */
  async editsStateInPlace(): Promise<boolean> {
    const reply = await this.#askIfAble('rpc_methods');
    const methods: unknown = isMapping(reply) && reply.methods;
    if (!Array.isArray(methods) || !methods.includes('dev_setStorage')) return false;
    // Ours mines a block for each change.
    return (await this.#askIfAble('system_name')) !== 'aa-devnet';
  }

  async #blockInfo(hash: Hex): Promise<BlockInfo> {
    const [header, timestamp] = await Promise.all([this.header(hash), this.timestamp(hash)]);
    if (!header) throw new EnvironmentError(`${this.name} does not have the block ${hash}`);
    const { parentHash, number } = decodeHeader(header);
    return { hash, parentHash, number, timestamp };
  }

  async #metadata(at: Hex): Promise<RuntimeMetadata> {
    const ask = async (method: string, ...params: Hex[]): Promise<Hex> =>
      this.#hex(method, await this.#ask(method, params));
    const codeHash = await ask('state_getStorageHash', CODE_KEY, at);
    const metadata =
      this.#metadataByCode.get(codeHash) ??
      new RuntimeMetadata(fromHex(await ask('state_getMetadata', at)));
    this.#metadataByCode.set(codeHash, metadata);
    return metadata;
  }

  async #call(at: Hex, method: string, input: Uint8Array): Promise<Uint8Array> {
    try {
      const output = await this.#ask('state_call', [method, toHex(input), at]);
      return fromHex(this.#hex('state_call', output));
    } catch (error) {
      const trapped = error instanceof NodeRefusalError && /trap|panick/i.test(error.message);
      throw trapped ? new RuntimeTrapError(error.message, { cause: error }) : error;
    }
  }

  async identity(): Promise<Identity> {
    const [name, type, properties] = await Promise.all([
      this.#askIfAble('system_chain'),
      this.#askIfAble('system_chainType'),
      this.#askIfAble('system_properties'),
    ]);
    return { name, type, properties: readProperties(properties) };
  }

  #askIfAble(method: string): Promise<unknown> {
    return this.#ask(method, []).catch((error: unknown) => {
      if (!(error instanceof NodeRefusalError)) throw error;
    });
  }

  async #ask<Result>(method: string, params: readonly unknown[]): Promise<Result | undefined> {
    try {
      return (await this.connection.request<Result | null>(method, params)) ?? undefined;
    } catch (cause) {
      if (!(cause instanceof RpcError)) throw cause;
      const reason = cause.message.slice(0, MAX_REASON_LENGTH);
      throw new NodeRefusalError(`${this.name} refused ${method}: ${reason}`, cause);
    }
  }

  #hex(method: string, value: unknown): Hex {
    if (isHex(value)) return value;
    throw this.#malformed(method);
  }

  #read<Result>(method: string, read: () => Result): Result {
    try {
      return read();
    } catch (cause) {
      throw this.#malformed(method, cause);
    }
  }

  #malformed(method: string, cause?: unknown): EnvironmentError {
    return new EnvironmentError(
      `The reply of ${this.name} to ${method} is not a Substrate node's`,
      {
        hint: "Check that this is the node's RPC address.",
        cause,
      },
    );
  }
}
