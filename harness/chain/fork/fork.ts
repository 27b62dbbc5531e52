import type { Hex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import type { Engine } from '../../executor/engine/engine';
import { SocketClient, type ConnectionOptions } from '../../rpc/socket-client';
import { EmbeddedChain } from '../embedded/embedded-chain';
import { requireContracts } from '../embedded/requirements';
import { NodeClient } from '../remote/node-client';
import { ProofLoader } from '../remote/proof-loader';
import { loadAhead, remoteStorage } from '../remote/remote-storage';
import { DiskCache } from './disk-cache';

export interface ForkOptions extends ConnectionOptions {
  url: string;
  engine?: Engine | undefined;
  /** By default the best one, or on a live chain the last that is final. */
  block?: Hex | number | undefined;
}

async function startFork(
  client: NodeClient,
  { url, block, engine }: ForkOptions,
): Promise<EmbeddedChain> {
  const [genesisHash, { type, properties }] = await Promise.all([
    client.genesisHash(),
    client.identity(),
  ]);
  // A node drops the state of a block that a reorganisation has left behind.
  const wanted = block ?? (type === 'Live' ? await client.finalizedHash() : undefined);
  const hash = typeof wanted === 'string' ? wanted : await client.blockHash(wanted);
  const header = hash && (await client.header(hash));
  if (!hash || !header) {
    throw new InputError(`${client.name} has no block ${block}`, {
      hint: 'Leave out @block to fork its latest one.',
    });
  }

  const cache = new DiskCache(hash);
  const proofs = new ProofLoader(client, (nodes) => cache.append(nodes));
  proofs.add(cache.read());
  const remote = await remoteStorage(client, proofs, { hash, header });
  const { storage, isVerified } = remote;
  const origin = { url, block: hash, isVerified };
  const chain = await EmbeddedChain.start({
    engine,
    properties,
    base: { header, genesisHash, storage, origin },
  });
  const { metadata } = await chain.state();
  requireContracts(metadata);
  await loadAhead(remote, metadata);
  return chain;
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
