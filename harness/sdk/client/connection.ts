import type { Domain } from '../../protocol/operation';
import type { BundlerClient } from './bundler-client';
import type { Catalog } from './catalog';
import type { ChainClient } from './chain-client';

/** What a client shares with its accounts, contracts and operations. */
export interface Connection {
  readonly bundler: BundlerClient;
  readonly chain: ChainClient;
  readonly catalog: Catalog;
  readonly domain: Domain;
  /** Milliseconds between two questions about a pending operation. */
  readonly pollInterval: number;
  /** Aborted when the client closes. */
  readonly closed: AbortSignal;
}
