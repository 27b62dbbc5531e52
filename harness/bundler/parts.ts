import type { Context } from './context';
import type { Follower } from './follower';
import type { Mempool } from './pool/mempool';

/** What intake, estimation and building each work on. */
export interface Parts {
  readonly context: Context;
  readonly mempool: Mempool;
  readonly follower: Follower;
}
