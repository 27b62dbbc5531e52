import type { Context } from './context';
import type { Follower } from './follower';
import type { Mempool } from './pool/mempool';

/** What adding an operation, estimating one and building a bundle all need. */
export interface Components {
  readonly context: Context;
  readonly mempool: Mempool;
  readonly follower: Follower;
}
