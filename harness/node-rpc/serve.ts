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

export interface NodeOptions {
  /** For `dev_snapshot`, when more than the chain has to go back. Gives the function that restores. */
  snapshot?: Node['snapshot'] | undefined;
  sendDown?: Node['sendDown'];
  /** By default a new one. */
  pool?: TransactionPool | undefined;
}

export interface NodeMethods {
  methods: RpcMethods;
  /** Stops following the chain. */
  close(): void;
}

/** The JSON-RPC methods by which the embedded chain passes for a Substrate node. */
export async function nodeMethods(
  chain: EmbeddedChain,
  options: NodeOptions,
): Promise<NodeMethods> {
  async function chainSnapshot(): Promise<() => Promise<void>> {
    const snapshot = await chain.snapshots.take();
    return () => chain.snapshots.restore(snapshot);
  }
  const { snapshot = chainSnapshot, pool = new TransactionPool(chain) } = options;
  const heads = await Heads.follow(chain);
  // A block from elsewhere, such as the bundler's, may fill a gap in a signer's nonces.
  heads.listen(() => void pool.drain().catch(() => undefined));

  const node: Node = { chain, heads, pool, snapshot, sendDown: options.sendDown };
  const methods: RpcMethods = Object.fromEntries([
    ...GROUPS.flatMap((group) => Object.entries(group(node))),
    ['rpc_methods', () => ({ methods: Object.keys(methods).sort() })] as const,
  ]);
  return { methods, close: () => heads.close() };
}

/** Serves those methods over WebSocket and HTTP. */
export async function serveChain(
  chain: EmbeddedChain,
  { snapshot, pool, sendDown, ...listen }: NodeOptions & ListenOptions = {},
): Promise<RpcServer> {
  const { methods, close } = await nodeMethods(chain, { snapshot, pool, sendDown });
  const guarded = (name: string): boolean =>
    name.startsWith('dev_') || name === 'author_removeExtrinsic';
  const server = await startRpcServer({ ...listen, methods, guarded }).catch((error: unknown) => {
    close();
    throw error;
  });
  return {
    ...server,
    close: () => {
      close();
      return server.close();
    },
  };
}
