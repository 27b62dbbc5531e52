import type { EmbeddedChain } from '../chain/embedded/embedded-chain';
import type { Heads } from './heads';
import type { TransactionPool } from './pool';

/** What the groups of RPC methods work on. */
export interface Node {
  chain: EmbeddedChain;
  heads: Heads;
  pool: TransactionPool;
  /** Takes a snapshot, and gives the function that restores it. */
  snapshot(): Promise<() => Promise<void>>;
  /** Delivers messages from the relay chain, if there is one. */
  readonly sendDown?: ((messages: Uint8Array[]) => Promise<void>) | undefined;
}
