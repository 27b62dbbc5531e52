// What `up` adds to a saved devnet: how it was bundling and mining, and the extrinsics that waited.

import { fromHex, toHex } from '../base/bytes';
import type { BundlerConfig } from '../bundler/config';
import { EmbeddedChain } from '../chain/embedded/embedded-chain';
import type { DevnetContext } from '../devnet/context';
import type { StateHeader } from '../devnet/persist/state-file';
import { BUILD_MODES, TransactionPool } from '../node-rpc/pool';
import { RpcError } from '../rpc/protocol';

export function servingOf(pool: TransactionPool | undefined): StateHeader['serving'] {
  return pool && { buildMode: pool.mode, extrinsics: pool.extrinsics.map(toHex) };
}

/**
 * For when no flag says. Only `up` saves a mode that was chosen: any other devnet is `manual` by
 * default, and stays so only if it holds operations, which `auto` would mine.
 */
export function bundlingModeOf(devnet: DevnetContext): BundlerConfig['mode'] {
  const saved = devnet.resumed;
  return saved && (saved.serving || devnet.bundler.poolSize > 0) ? saved.mode : 'auto';
}

/** The embedded chain's pool of extrinsics, as it was saved. A real node has its own. */
export async function openPool(devnet: DevnetContext): Promise<TransactionPool | undefined> {
  if (!(devnet.chain instanceof EmbeddedChain)) return undefined;
  const pool = new TransactionPool(devnet.chain);
  const { buildMode, extrinsics = [] } = devnet.resumed?.serving ?? {};
  pool.mode = BUILD_MODES.find((mode) => mode === buildMode) ?? pool.mode;
  for (const extrinsic of extrinsics) {
    // It may have been mined in the very block that was saved.
    await pool.add(fromHex(extrinsic)).catch((error: unknown) => {
      if (!(error instanceof RpcError)) throw error;
    });
  }
  await pool.drain();
  return pool;
}
