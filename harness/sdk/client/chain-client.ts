import type { Address } from '../../base/address';
import { equalBytes, toHex, type Hex } from '../../base/bytes';
import { DeadlineError } from '../../base/errors';
import type { KeyPair } from '../../base/keys';
import { Queue } from '../../base/queue';
import { existentialDeposit, ss58Prefix } from '../../chain/accounts';
import type { ChainState } from '../../chain/chain';
import { readEvents } from '../../chain/events';
import { signExtrinsic } from '../../chain/extrinsic';
import type { JsonHeader } from '../../chain/node-json';
import type { ChainProperties } from '../../chain/properties';
import { NodeClient } from '../../chain/remote/node-client';
import { extrinsicOutcome, type ExtrinsicOutcome } from '../../chain/transact';
import { codeHashAt, readContractStorage } from '../../contract/contract-state';
import { storagePrices, type StoragePrices } from '../../contract/prices';
import type { ReadStorage } from '../../protocol/ledger';
import { DEFAULT_TIMEOUT } from '../../rpc/http-client';
import { SocketClient, type SocketClientOptions } from '../../rpc/socket-client';

const NEW_HEADS = ['chain_subscribeNewHeads', 'chain_unsubscribeNewHeads'] as const;
const INCLUSION_TIMEOUT = 60_000;
const POLL_INTERVAL = 250;

/** What a wallet must know of a chain in order to show amounts and addresses. */
export interface ChainInfo extends ChainProperties, StoragePrices {
  readonly name: string;
  readonly ss58Prefix: number;
  /** The least that an account can hold. */
  readonly existentialDeposit: bigint;
}

/** A wallet's view of a node. It uses WebSocket, since a node may not answer a page over HTTP. */
export class ChainClient {
  readonly #socket: SocketClient;
  readonly #node: NodeClient;
  readonly #queue = new Queue();

  constructor(
    url: string,
    options: Pick<SocketClientOptions, 'onConnection' | 'replyTimeout'> = {},
  ) {
    const waits = { retryFor: 0, replyTimeout: DEFAULT_TIMEOUT };
    this.#socket = new SocketClient(url, { ...waits, ...options, server: 'the chain' });
    this.#node = new NodeClient(this.#socket);
  }

  /** By default at the latest block. */
  async state(blockHash?: Hex): Promise<ChainState> {
    return this.#node.state(blockHash ?? (await this.#node.bestHash()));
  }

  /** The chain's token, the prefix of its addresses, and what it takes for accounts and storage. */
  async info(): Promise<ChainInfo> {
    const [{ name, properties }, { metadata }] = await Promise.all([
      this.#node.identity(),
      this.state(),
    ]);
    return {
      name: typeof name === 'string' ? name : metadata.version.specName,
      ...properties,
      ss58Prefix: ss58Prefix(metadata),
      existentialDeposit: existentialDeposit(metadata),
      ...storagePrices(metadata),
    };
  }

  /** `undefined` if no contract is at the address. */
  async codeHashAt(address: Address): Promise<Hex | undefined> {
    return codeHashAt(await this.state(), address);
  }

  /** Reads a contract's storage as it is now. */
  async storageOf(contract: Address): Promise<ReadStorage> {
    const state = await this.state();
    return (key) => readContractStorage(state, contract, key);
  }

  /** Tells the number of each new head, also after a lost connection. Returns what ends that. */
  onHead(listener: (number: number) => void): Promise<() => void> {
    return this.#socket.follow(NEW_HEADS, [], ({ number }: JsonHeader) => listener(Number(number)));
  }

  /** Signs an encoded call, and waits for its block. They go one by one, each with the next nonce. */
  transact(signer: KeyPair, call: Uint8Array): Promise<ExtrinsicOutcome> {
    return this.#queue.run(() => this.#transact(signer, call));
  }

  async #transact(signer: KeyPair, call: Uint8Array): Promise<ExtrinsicOutcome> {
    const { metadata, block } = await this.state();
    const genesisHash = await this.#node.genesisHash();
    const nonce = BigInt(await this.request<number>('system_accountNextIndex', signer.address));
    const extrinsic = signExtrinsic({ metadata, genesisHash, signer, nonce, call });
    await this.request('author_submitExtrinsic', toHex(extrinsic));

    const deadline = Date.now() + INCLUSION_TIMEOUT;
    for (let number = block.number + 1; Date.now() < deadline;) {
      const hash = await this.#node.blockHash(number);
      if (!hash) {
        await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL));
        continue;
      }
      const { extrinsics = [] } = (await this.#node.block(hash)) ?? {};
      const index = extrinsics.findIndex((each) => equalBytes(each, extrinsic));
      if (index >= 0) {
        return extrinsicOutcome(metadata, await readEvents(await this.state(hash)), index);
      }
      number++;
    }
    throw new DeadlineError('The transaction is not in a block after a minute', {
      hint: 'It may still get there. Check that the chain is making blocks.',
    });
  }

  /** Any of the node's methods, with its parameters and result as they are sent. */
  request<Result>(method: string, ...params: unknown[]): Promise<Result> {
    return this.#socket.call(method, params);
  }

  close(): void {
    this.#socket.close();
  }
}
