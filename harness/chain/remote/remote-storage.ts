import type { Hex } from '../../base/bytes';
import { DEV_NAMES, devKey } from '../../base/keys';
import { toKey } from '../../executor/key';
import { isLoaded } from '../../executor/node-source';
import { OverlayState } from '../../executor/overlay-state';
import type { State } from '../../executor/state';
import type { RuntimeMetadata } from '../metadata';
import { storageKey, storagePrefix } from '../storage';
import { NodeRefusalError, type NodeClient } from './node-client';
import type { ProofLoader } from './proof-loader';
import { ValueLoader } from './value-loader';

/** Keeps a reply well below what nodes allow. */
const KEYS_AT_ONCE = 500;

/** The state of a node's block, which is loaded as it is needed. */
export interface RemoteStorage {
  storage: State;
  isVerified: boolean;
  /** Loads many keys in one call. */
  load: (keys: readonly Uint8Array[]) => Promise<void>;
}

/** Through read proofs if the node gives any, and else value by value. */
export async function remoteStorage(
  client: NodeClient,
  proofs: ProofLoader,
  { hash, header }: { hash: Hex; header: Uint8Array },
): Promise<RemoteStorage> {
  if (await proofs.canProve(hash, header)) {
    const storage = proofs.stateAt(hash, header);
    return { storage, isVerified: true, load: (keys) => proofs.load(hash, keys) };
  }
  const values = new ValueLoader(client.readsAt(hash));
  const load: RemoteStorage['load'] = async (keys) => values.add(await client.entries(hash, keys));
  return { storage: new OverlayState(values), isVerified: false, load };
}

/**
 * Loads what a devnet will read, as far as that can be told beforehand: a block's hooks read most
 * plain items, and the top of each map shows most new keys to be absent.
 */
export async function loadAhead(
  { storage, load }: RemoteStorage,
  metadata: RuntimeMetadata,
): Promise<void> {
  const accounts = [...DEV_NAMES, 'bundler'].map((name) =>
    storageKey(metadata, 'System.Account', [devKey(name).address]),
  );
  const items = metadata.storageNames.map(([pallet, item]) => storagePrefix(pallet, item));
  const missing = [...accounts, ...items].filter((key) => !isLoaded(() => storage.get(toKey(key))));
  for (let done = 0; done < missing.length; done += KEYS_AT_ONCE) {
    await load(missing.slice(done, done + KEYS_AT_ONCE)).catch((error: unknown) => {
      // What is really needed is then asked for key by key.
      if (!(error instanceof NodeRefusalError)) throw error;
    });
  }
}
