import { toHex, type Hex } from '../../base/bytes';
import { EnvironmentError, UnsupportedError } from '../../base/errors';
import { memoize } from '../../base/memo';
import { stateToJson, type BundlerState } from '../../bundler/state';
import { LocalState } from '../../chain/embedded/local-state';
import type { Artifact } from '../../contract/artifact';
import { withLoading } from '../../executor/node-source';
import { OverlayState } from '../../executor/overlay-state';
import type { State } from '../../executor/state';
import type { DevnetContext } from '../context';
import type { Named, Names } from '../names';
import { encodeStateFile, type StateHeader } from './state-file';

/** A devnet at one moment. What has not changed since an earlier one is the same object in both. */
export interface Moment {
  readonly header: StateHeader;
  readonly storage: State;
}

type SavedName = StateHeader['names'][number];

const savedNames = new WeakMap<Named, SavedName>();

function describeName(named: Named, bundle: number | undefined): SavedName {
  const known = savedNames.get(named);
  if (known && known.bundle === bundle) return known;
  const { name, address, declaration, factory, isImplicit } = named;
  const account = named.account && {
    factory: named.account.factory,
    factoryData: toHex(named.account.factoryData),
  };
  const saved = { name, address, bundle, declaration, account, factory, isImplicit };
  savedNames.set(named, saved);
  return saved;
}

const describeArtifact = memoize(({ metadata, code }: Artifact) => ({
  metadata,
  code: toHex(code),
}));

function describeNames(names: Names): Pick<StateHeader, 'names' | 'bundles'> {
  const indices = new Map<Artifact, number>();
  const described = names.own().flatMap((named) => {
    const { artifact } = named;
    // The other names are keys that every devnet has.
    if (!artifact && !named.declaration) return [];
    if (artifact && !indices.has(artifact)) indices.set(artifact, indices.size);
    return [describeName(named, artifact && indices.get(artifact))];
  });
  // Code that was only uploaded has no name.
  for (const artifact of names.code.added())
    if (!indices.has(artifact)) indices.set(artifact, indices.size);
  return { names: described, bundles: [...indices.keys()].map(describeArtifact) };
}

async function momentOf(devnet: DevnetContext, now: BundlerState, at?: Hex): Promise<Moment> {
  const { chain, names, seed, entryPoint, origin } = devnet;
  if (devnet.network) {
    throw new UnsupportedError('A devnet with "chains" cannot be saved or recorded', {
      hint: 'Set it up again from its scenario. Snapshots do span the chains.',
    });
  }
  // Blocks may be mined meanwhile. The bundler's own head is the one that its state belongs to.
  const hash = at ?? now.head.hash;
  const [block, state] = [await chain.block(hash), await chain.sandbox({ block: hash })];
  if (!block || !(state instanceof LocalState)) {
    throw new EnvironmentError(`Cannot save the devnet: block ${hash} is no longer known`);
  }
  // A node that we launched will be gone by then, so nothing can be left to fetch later.
  if (!chain.snapshots && !origin) await withLoading(() => state.storage.flatten());

  const reputation =
    hash === now.head.hash ? now.reputation : { counts: [], decayedAt: state.block.timestamp };
  const unused = { head: state.block, pool: [], reputation, finished: [], bundles: [] };
  const bundler: BundlerState = at ? { ...now, ...unused } : now;
  const header = {
    blockHeader: toHex(block.header),
    genesisHash: chain.genesisHash,
    properties: chain.properties,
    origin: origin && {
      url: origin.url,
      block: origin.block ?? hash,
      ...(state.storage instanceof OverlayState && { isUnverified: true }),
    },
    seed,
    entryPoint,
    bundler: stateToJson(bundler),
    ...describeNames(names),
  };
  return { header, storage: state.storage };
}

/** It does not wait for the bundler, however busy that is. */
export async function currentMoment(
  devnet: DevnetContext,
  serving?: StateHeader['serving'],
): Promise<Moment> {
  const { header, storage } = await momentOf(devnet, await devnet.bundler.currentState());
  return { header: { ...header, serving }, storage };
}

export function encodeMoment({ header, storage }: Moment): Promise<Uint8Array> {
  return encodeStateFile({ header, nodes: storage.nodes() });
}

/**
 * The chain, the bundler and the names, as bytes that `startDevnet({ state })` resumes from.
 * With `at`, the chain is saved as it was at that block, and of the bundler only its parameters,
 * and its reputations if the block is the latest.
 */
export async function saveDevnet(
  devnet: DevnetContext,
  { at }: { at?: Hex } = {},
): Promise<Uint8Array> {
  return encodeMoment(await momentOf(devnet, await devnet.bundler.snapshot(), at));
}
