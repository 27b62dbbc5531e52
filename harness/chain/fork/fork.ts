import type { Hex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import type { Engine } from '../../executor/engine/engine';
import { SocketClient, type ConnectionOptions } from '../../rpc/socket-client';
import { EmbeddedChain } from '../embedded/embedded-chain';
import { hashOf } from '../header';
import { NodeClient } from '../remote/node-client';
import { ProofLoader } from '../remote/proof-loader';
import { DiskCache } from './disk-cache';

export interface ForkOptions extends ConnectionOptions {
  url: string;
  engine?: Engine | undefined;
  /** By default the best one. */
  block?: Hex | number | undefined;
}

async function startFork(
  client: NodeClient,
  { block, engine }: ForkOptions,
): Promise<EmbeddedChain> {
  const genesisHash = await client.genesisHash();
  const hash = typeof block === 'string' ? block : await client.blockHash(block);
  const header = hash && (await client.header(hash));
  if (!hash || !header) {
    throw new InputError(`${client.name} has no block ${block}`, {
      hint: 'Leave out @block to fork its latest one.',
    });
  }
  if (hashOf(header) !== hash) {
    throw new InputError(`Cannot fork ${client.name}: its headers are not hashed with blake2-256`);
  }

  const cache = new DiskCache(hash);
  const loader = new ProofLoader(client, (nodes) => cache.append(nodes));
  loader.add(cache.read());
  const chain = await EmbeddedChain.start({
    engine,
    properties: await client.properties(),
    base: { header, genesisHash, source: loader.sourceAt(hash) },
  });
  if ((await chain.state()).metadata.hasPallet('Contracts')) return chain;
  throw new InputError(`Cannot fork ${client.name}: its runtime has no pallet-contracts`);
}

/** The embedded chain on top of a remote chain's state and runtime. It only ever reads there. */
export async function forkChain(options: ForkOptions): Promise<EmbeddedChain> {
  const connection = await SocketClient.open(options.url, options);
  try {
    const chain = await startFork(new NodeClient(connection), options);
    const closeChain = chain.close.bind(chain);
    chain.close = () => {
      connection.close();
      return closeChain();
    };
    return chain;
  } catch (error) {
    connection.close();
    throw error;
  }
}
