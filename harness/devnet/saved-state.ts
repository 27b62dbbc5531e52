import { toHex, type Hex } from '../base/bytes';
import { EnvironmentError } from '../base/errors';
import { stateToJson, type BundlerState } from '../bundler/state';
import { LocalState } from '../chain/embedded/local-state';
import type { Bundle } from '../contract/bundle';
import { withLoading } from '../executor/node-source';
import type { Names } from './names';
import { encodeStateFile, type StateHeader } from './state-file';
import type { World } from './world';

function describeNames(names: Names): Pick<StateHeader, 'names' | 'bundles'> {
  const indices = new Map<Bundle, number>();
  const described = [...names.names()].flatMap((name): StateHeader['names'] => {
    const { bundle, declaration, account, factory, isImplicit } = names.find(name) ?? {};
    // The other names are keys that every devnet has.
    if (!bundle && !declaration) return [];
    if (bundle && !indices.has(bundle)) indices.set(bundle, indices.size);
    return [
      {
        name,
        address: names.address(name),
        bundle: bundle && indices.get(bundle),
        declaration,
        account: account && { factory: account.factory, factoryData: toHex(account.factoryData) },
        factory,
        isImplicit,
      },
    ];
  });
  const bundles = [...indices.keys()].map(({ metadata, code }) => ({
    metadata,
    code: toHex(code),
  }));
  return { names: described, bundles };
}

/**
 * The chain, the bundler and the names, as bytes that `startDevnet({ state })` resumes from.
 * With `at`, the chain is saved as it was at that block, and of the bundler only its parameters.
 */
export async function saveDevnet(world: World, { at }: { at?: Hex } = {}): Promise<Uint8Array> {
  const { chain, names, seed, entryPoint, origin } = world;
  const now = await world.bundler.snapshot();
  // Blocks may be mined meanwhile. The bundler's own head is the one that its state belongs to.
  const hash = at ?? now.head.hash;
  const [block, state] = [await chain.block(hash), await chain.sandbox({ block: hash })];
  if (!block || !(state instanceof LocalState)) {
    throw new EnvironmentError(`Cannot save the devnet: block ${hash} is no longer known`);
  }
  // A node that we launched will be gone by then, so nothing can be left to fetch later.
  if (!chain.snapshots && !origin) await withLoading(() => state.storage.flatten());

  const reputation = { counts: [], decayedAt: state.block.timestamp };
  const unused = { head: state.block, pool: [], reputation, finished: [], bundles: [] };
  const bundler: BundlerState = at ? { ...now, ...unused } : now;
  const header = {
    blockHeader: toHex(block.header),
    genesisHash: chain.genesisHash,
    origin: origin && { url: origin.url, block: origin.block ?? hash },
    seed,
    entryPoint,
    bundler: stateToJson(bundler),
    ...describeNames(names),
  };
  return encodeStateFile({ header, nodes: state.storage.nodes() });
}
