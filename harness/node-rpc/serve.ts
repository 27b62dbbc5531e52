import type { EmbeddedChain } from '../chain/embedded/embedded-chain';
import type { RpcMethods } from '../rpc/protocol';
import { startRpcServer, type ListenOptions, type RpcServer } from '../rpc/server';
import { chainHeadMethods } from './chain-head-methods';
import { chainMethods, systemMethods } from './chain-methods';
import { devMethods } from './dev-methods';
import { Heads } from './heads';
import type { Node } from './node';
import { TransactionPool } from './pool';
import { stateMethods } from './state-methods';
import { transactionMethods } from './transaction-methods';

const GROUPS = [
  chainMethods,
  systemMethods,
  stateMethods,
  transactionMethods,
  chainHeadMethods,
  devMethods,
];

export interface ServeChainOptions extends ListenOptions {
  /** For `dev_snapshot`, when more than the chain has to go back. Gives the function that restores. */
  snapshot?: Node['snapshot'] | undefined;
  /** By default a new one. */
  pool?: TransactionPool | undefined;
}

/** Serves the embedded chain as a Substrate node, over WebSocket and HTTP. */
export async function serveChain(
  chain: EmbeddedChain,
  options: ServeChainOptions = {},
): Promise<RpcServer> {
  async function chainSnapshot(): Promise<() => Promise<void>> {
    const snapshot = await chain.snapshots.take();
    return () => chain.snapshots.restore(snapshot);
  }
  const { snapshot = chainSnapshot, pool = new TransactionPool(chain), ...listen } = options;
  const heads = await Heads.follow(chain);
  // A block from elsewhere, such as the bundler's, may fill a gap in a signer's nonces.
  heads.listen(() => void pool.drain().catch(() => undefined));

  const node: Node = { chain, heads, pool, snapshot };
  const methods: RpcMethods = Object.fromEntries([
    ...GROUPS.flatMap((group) => Object.entries(group(node))),
    ['rpc_methods', () => ({ methods: Object.keys(methods).sort() })] as const,
  ]);
  const guarded = (name: string): boolean =>
    name.startsWith('dev_') || name === 'author_removeExtrinsic';
  const server = await startRpcServer({ ...listen, methods, guarded }).catch((error: unknown) => {
    heads.close();
    throw error;
  });
  return {
    ...server,
    close: () => {
      heads.close();
      return server.close();
    },
  };
}
