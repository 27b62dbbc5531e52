import { InputError } from '../base/errors';
import { lazy } from '../base/lazy';
import type { Chain } from '../chain/chain';
import { EmbeddedChain } from '../chain/embedded/embedded-chain';
import { readRuntimeFile } from '../chain/embedded/runtime-file';
import type { Launch, RunningNode } from './lifecycle';
import { checkBackendOptions, parseFork, type BackendOptions } from './options';

const fork = lazy(() => require('../chain/fork/fork') as typeof import('../chain/fork/fork'));
const specFile = lazy(
  () => require('../chain/embedded/spec-file') as typeof import('../chain/embedded/spec-file'),
);
const remote = lazy(
  () => require('../chain/remote/remote-chain') as typeof import('../chain/remote/remote-chain'),
);
const lifecycle = lazy(() => require('./lifecycle') as typeof import('./lifecycle'));
const binary = lazy(() => require('./binary') as typeof import('./binary'));
const docker = lazy(() => require('./docker') as typeof import('./docker'));
const zombienet = lazy(() => require('./zombienet') as typeof import('./zombienet'));

interface Launcher {
  name: string;
  /** Seconds, unless the options say otherwise. */
  timeout: number;
  start(launch: Launch, options: BackendOptions): Promise<string>;
}

const LAUNCHERS: Record<'binary' | 'docker' | 'zombienet', Launcher> = {
  binary: { name: 'The node', timeout: 120, start: (...args) => binary().startBinary(...args) },
  // Its first start builds the image.
  docker: {
    name: "The node's container",
    timeout: 600,
    start: (...args) => docker().startDocker(...args),
  },
  zombienet: {
    name: 'The Zombienet network',
    timeout: 600,
    start: (...args) => zombienet().startZombienet(...args),
  },
};

/** A chain, with the node behind it if there is one. */
export type OpenChain = Chain & { readonly runningNode?: RunningNode };

/** The address of the node behind a chain; the embedded chain has none. */
export function nodeUrlOf(chain: OpenChain): string | undefined {
  return chain.runningNode?.url;
}

/** Rejects if the node that was launched for a chain dies, and otherwise never settles. */
export function deathOf(chain: OpenChain): Promise<never> {
  return new Promise((_resolve, reject) => void chain.runningNode?.died?.then(reject));
}

export function startNode(
  kind: keyof typeof LAUNCHERS,
  options: BackendOptions,
): Promise<RunningNode> {
  const launcher = LAUNCHERS[kind];
  const { startTimeout: timeout = launcher.timeout, onNodeOutput: onOutput } = options;
  return lifecycle().launchNode({ name: launcher.name, timeout, onOutput }, (launch) =>
    launcher.start(launch, options),
  );
}

async function connect(node: RunningNode, options: BackendOptions): Promise<OpenChain> {
  const { url, died, stop: onClose } = node;
  const chain = await remote().RemoteChain.connect(url, { died, onClose, engine: options.engine });
  if (chain.isDevelopment || options.allowLiveChain) {
    return Object.assign(chain, { runningNode: node });
  }
  await chain.close();
  throw new InputError(
    `${chain.description} is not a development chain, and a devnet spends funds`,
    {
      hint: 'Use --fork to run on a local copy of it, or pass --allow-live-chain to spend there.',
    },
  );
}

/** Starts or connects to the chain that the options choose. Its `close` stops what was started. */
export async function openChain(
  options: BackendOptions & { paraId?: number } = {},
): Promise<OpenChain> {
  const kind = checkBackendOptions(options);
  if (kind === 'remote') {
    return connect({ url: options.backend ?? '', stop: () => Promise.resolve() }, options);
  }
  if (kind !== 'embedded') return connect(await startNode(kind, options), options);
  const { engine, paraId } = options;
  if (options.fork !== undefined) return fork().forkChain({ ...parseFork(options.fork), engine });
  if (options.chainSpec !== undefined) {
    return EmbeddedChain.start({
      ...specFile().readSpecFile(options.chainSpec),
      engine,
      ...(paraId !== undefined && { paraId }),
    });
  }
  const runtime = options.runtime === undefined ? undefined : readRuntimeFile(options.runtime);
  return EmbeddedChain.start({ runtime, engine, paraId });
}
