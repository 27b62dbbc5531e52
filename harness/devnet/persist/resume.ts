import { fromHex, toHex, type Hex } from '../../base/bytes';
import { DevnetError, EnvironmentError, InputError } from '../../base/errors';
import { blake2_256 } from '../../base/hash';
import { lazy } from '../../base/lazy';
import { readBinaryFile } from '../../base/text-file';
import { DEFAULT_CONFIG } from '../../bundler/config';
import { stateFromJson } from '../../bundler/state';
import { EmbeddedChain } from '../../chain/embedded/embedded-chain';
import type { LocalState } from '../../chain/embedded/local-state';
import { decodeHeader } from '../../chain/header';
import { ValueLoader } from '../../chain/remote/value-loader';
import { parseArtifact, type Artifact } from '../../contract/artifact';
import { replaceCode } from '../../contract/contract-state';
import type { Engine } from '../../executor/engine/engine';
import { sourceOf, type NodeSource } from '../../executor/node-source';
import { OverlayState } from '../../executor/overlay-state';
import { State } from '../../executor/state';
import { parseOptions } from '../../options/options';
import type { DevnetContext } from '../context';
import { accountOf, accountOptions } from '../declare/account';
import { artifactOf } from '../declare/artifact-source';
import { keyNamed, SECTIONS } from '../declare/declarations';
import { paymasterOf, paymasterOptions } from '../declare/entities';
import { contextFor } from '../declare/kind-context';
import type { KindContext } from '../kinds/kind';
import type { Named } from '../names';
import type { Section } from '../roles';
import { damaged, decodeStateFile, MAX_STATE_BYTES } from './state-file';
import type { StateFile, StateHeader } from './state-file';

const fork = lazy(() => require('../../chain/fork/fork') as typeof import('../../chain/fork/fork'));

/**
 * Code to run in place of saved code, by the saved code's hash. That hash stays on chain: addresses
 * derive from it, and recorded signatures cover those.
 */
export type Replacements = ReadonlyMap<Hex, Artifact>;

/** Runs `work` on a saved devnet, whose faults are then those of its file. */
export async function inStateFile<Result>(
  state: string | Uint8Array,
  work: (file: StateFile) => Promise<Result>,
): Promise<Result> {
  try {
    return await work(
      decodeStateFile(typeof state === 'string' ? readBinaryFile(state, MAX_STATE_BYTES) : state),
    );
  } catch (cause) {
    const error = cause instanceof DevnetError ? cause : damaged(cause);
    if (error instanceof InputError && typeof state === 'string') error.place ??= { file: state };
    throw error;
  }
}

type SavedOrigin = NonNullable<StateHeader['origin']>;

/** The chain that was forked. It is asked only for what the file lacks, so it may well be gone. */
function reopening({ url, block }: SavedOrigin): {
  state: () => Promise<LocalState>;
  close(): Promise<void>;
} {
  let opening: Promise<EmbeddedChain> | undefined;
  return {
    async state() {
      const chain = await (opening ??= fork().forkChain({ url, block })).catch((error: unknown) => {
        opening = undefined;
        if (!(error instanceof InputError)) throw error;
        throw new EnvironmentError(
          `The saved devnet needs the chain that it came from: ${error.message}`,
        );
      });
      return chain.state();
    },
    close: async () => (await opening?.catch(() => undefined))?.close(),
  };
}

function provenBy(origin: () => Promise<LocalState>): NodeSource {
  const nodes = new Map<Hex, Uint8Array>();
  return {
    get: (hash) => nodes.get(hash),
    async load({ key, childId }) {
      for (const node of await (await origin()).readProof([key], childId)) {
        nodes.set(toHex(blake2_256(node)), node);
      }
    },
  };
}

function storageOf({ header, nodes }: StateFile, origin?: () => Promise<LocalState>): State {
  const { stateRoot } = decodeHeader(fromHex(header.blockHeader));
  if (!origin || !header.origin?.isUnverified) {
    return State.lazy(fromHex(stateRoot), sourceOf(nodes, origin && provenBy(origin)));
  }
  // Such a file has only the changes, and none if it was saved at the block that was forked.
  const source = sourceOf(nodes);
  const changes = source.get(stateRoot) && State.lazy(fromHex(stateRoot), source);
  const values = new ValueLoader({
    value: async (key, childId) => (await origin()).read(key, childId),
    keys: async (query) => (await origin()).keys(query),
  });
  return new OverlayState(values, changes);
}

export async function resumeChain(
  file: StateFile,
  engine?: Engine,
  replacements: Replacements = new Map(),
): Promise<EmbeddedChain> {
  const { blockHeader, genesisHash, properties, origin: saved } = file.header;
  const origin = saved && reopening(saved);
  const base = {
    header: fromHex(blockHeader),
    genesisHash,
    storage: storageOf(file, origin?.state),
    origin: saved && { url: saved.url, block: saved.block, isVerified: !saved.isUnverified },
    async edit(state: LocalState) {
      for (const [hash, { code }] of replacements) await replaceCode(state, hash, code);
    },
  };
  const chain = await EmbeddedChain.start({ base, engine, properties }).catch(
    async (error: unknown) => {
      await origin?.close();
      throw error;
    },
  );
  const closeChain = chain.close.bind(chain);
  chain.close = () => closeChain().then(() => origin?.close());
  return chain;
}

/** For asking a kind how it signs. What it wanted done on chain was done when it was declared. */
function quietContext(devnet: DevnetContext, name: string, artifact: Artifact): KindContext {
  return {
    ...contextFor(devnet, name, artifact),
    upload: async (fixture) => artifactOf({ fixture }).codeHash,
    call: () => Promise.resolve(null),
  };
}

/** Waits until the name has to sign, so that one whose signer is gone does not stop the others. */
function later<Setup>(name: string, setUp: () => Setup | Promise<Setup>): () => Promise<Setup> {
  return lazy(async () => {
    try {
      return await setUp();
    } catch (cause) {
      if (!(cause instanceof InputError)) throw cause;
      throw new InputError(`${name} cannot sign as it did when it was saved: ${cause.message}`, {
        hint: 'A signer is saved as the path of its module, which must still be there.',
        cause,
      });
    }
  });
}

function revive(
  devnet: DevnetContext,
  saved: StateHeader['names'][number],
  artifact: Artifact | undefined,
): Named {
  const { name, address, account, factory, isImplicit } = saved;
  const declaration = saved.declaration as { section: Section; input: unknown } | undefined;
  const { section, input } = declaration ?? {};
  if (!artifact)
    return { ...keyNamed(devnet, name, parseOptions(SECTIONS.keys, input)), declaration };

  const context = quietContext(devnet, name, artifact);
  const asAccount = later(name, async () => {
    const { kind, options } = parseOptions(accountOptions, input);
    return { kind, setup: await kind.setUp(options, context) };
  });
  const asPaymaster = later(name, async () => {
    const { kind, options } = parseOptions(paymasterOptions, input);
    return { kind, setup: await kind.setUp(options, context) };
  });
  return {
    name,
    address,
    artifact,
    declaration,
    isImplicit,
    ...(factory && { factory: { accountCodeHash: factory.accountCodeHash } }),
    ...(account && {
      account: accountOf(
        { address, factory: account.factory, factoryData: fromHex(account.factoryData) },
        asAccount,
      ),
    }),
    ...(section === 'paymasters' && { paymaster: paymasterOf(address, asPaymaster) }),
  };
}

/** Gives a devnet on a resumed chain its names and its bundler's memory. */
export async function resumeContext(
  devnet: DevnetContext,
  { header }: StateFile,
  replacements: Replacements = new Map(),
): Promise<void> {
  const artifacts = header.bundles.map(({ metadata, code }) => {
    const saved = parseArtifact(metadata, fromHex(code));
    const artifact = replacements.get(saved.codeHash) ?? saved;
    devnet.names.code.add(artifact, saved.codeHash);
    return artifact;
  });
  for (const saved of header.names) {
    devnet.names.add(revive(devnet, saved, artifacts[saved.bundle ?? -1]));
  }
  const state = stateFromJson(header.bundler);
  devnet.resumed = { mode: state.config.mode, serving: header.serving };
  // A parameter that is newer than the file gets its default.
  await devnet.bundler.restore({
    ...state,
    config: { ...DEFAULT_CONFIG, ...state.config, mode: 'manual' },
  });
}
