import type { Options } from 'yargs';
import type { Hex } from '../base/bytes';
import { InputError } from '../base/errors';
import { describeInput, suggest } from '../base/text';
import { PARACHAIN_RUNTIME } from '../chain/embedded/runtime-file';
import { ENGINES, type Engine } from '../executor/engine/engine';

export const ZOMBIENET_PROVIDERS = ['native', 'kubernetes', 'podman'] as const;
const NAMED_BACKENDS = ['embedded', 'docker', 'binary', 'zombienet'] as const;
const MAX_START_TIMEOUT = 24 * 3600;

export type BackendKind = (typeof NAMED_BACKENDS)[number] | 'remote';

export interface BackendOptions {
  /** `embedded` (the default), `docker`, `binary`, `zombienet`, or a running node's `ws://…`. */
  backend?: string | undefined;
  /** `ws://…` or `ws://…@block`: run embedded on top of that chain's state. */
  fork?: string | undefined;
  /** A runtime's Wasm file, or `parachain` for ours, in place of the embedded chain's or the node's own. */
  runtime?: string | undefined;
  /** How contracts run in this process: `auto` (the default), `interpreter` or `both`. */
  engine?: Engine | undefined;
  /** The node's executable. With `docker`, the image is made from it. */
  nodeBinary?: string | undefined;
  image?: string | undefined;
  /** A chain spec's file, raw or plain, in place of the development chain. */
  chainSpec?: string | undefined;
  /** A Zombienet network file, or `solo` or `parachain` for a shipped one. */
  network?: string | undefined;
  /** The node of the network to run against. */
  networkNode?: string | undefined;
  zombienetProvider?: (typeof ZOMBIENET_PROVIDERS)[number] | undefined;
  /** Permits spending on a chain that is not a development chain. */
  allowLiveChain?: boolean | undefined;
  /** Seconds for a node to answer. */
  startTimeout?: number | undefined;
  /** Gets each line that a launched node or an image build prints. */
  onNodeOutput?: ((line: string) => void) | undefined;
}

const group = 'Backend:';
const text = { type: 'string', requiresArg: true, group } as const;

export const BACKEND_FLAGS = {
  backend: {
    ...text,
    describe:
      'Choose the chain: embedded (default), docker, binary, zombienet, or a node at ws://…',
  },
  fork: {
    ...text,
    describe: "Start the embedded chain from this chain's state, written ws://…[@block]",
  },
  runtime: {
    ...text,
    describe: 'Use this runtime (.wasm), or parachain for the shipped parachain runtime',
  },
  engine: {
    ...text,
    choices: ENGINES,
    describe:
      'Compile contracts (auto, the default), interpret them, or do both and compare the results',
  },
  'node-binary': {
    ...text,
    describe: 'Use this node executable, or with docker, build the image from it',
  },
  image: { ...text, describe: 'Use this container image for the node' },
  'chain-spec': { ...text, describe: 'Start from this chain spec, which may be raw or plain' },
  network: {
    ...text,
    describe: 'Start this Zombienet network: a file, solo (default) or parachain',
  },
  'network-node': { ...text, describe: 'Connect to this node of the Zombienet network' },
  'zombienet-provider': {
    ...text,
    choices: ZOMBIENET_PROVIDERS,
    describe: 'Start the Zombienet network with this provider (default native)',
  },
  'allow-live-chain': {
    type: 'boolean',
    group,
    describe: 'Allow spending on a chain that is not a development chain',
  },
  'start-timeout': {
    ...text,
    type: 'number',
    describe: 'Wait this many seconds for a node to start',
  },
  'node-logs': { type: 'boolean', group, describe: "Print the node's output on stderr" },
} as const satisfies Record<string, Options>;

const NODES = ['docker', 'binary', 'zombienet'] as const;

/** An option that another backend would silently ignore is an error. */
const USED_BY = {
  fork: ['embedded'],
  runtime: ['embedded', ...NODES],
  nodeBinary: NODES,
  image: ['docker', 'zombienet'],
  chainSpec: ['embedded', ...NODES],
  network: ['zombienet'],
  networkNode: ['zombienet'],
  zombienetProvider: ['zombienet'],
} as const satisfies Partial<Record<keyof BackendOptions, readonly BackendKind[]>>;

const CONFLICTS = [
  ['fork', 'runtime'],
  ['fork', 'chainSpec'],
  ['chainSpec', 'runtime'],
  ['image', 'nodeBinary'],
] as const;

function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Picks the backend's options from what yargs parsed with `BACKEND_FLAGS`. */
export function backendOptionsOf(argv: Readonly<Record<string, unknown>>): BackendOptions {
  const names = ['backend', 'engine', 'allowLiveChain', 'startTimeout', ...Object.keys(USED_BY)];
  const given = names.filter((name) => argv[name] !== undefined);
  const repeated = given.find((name) => Array.isArray(argv[name]));
  if (repeated) throw new InputError(`${flagOf(repeated)} is given more than once`);
  const options: BackendOptions = Object.fromEntries(given.map((name) => [name, argv[name]]));
  if (argv.nodeLogs) options.onNodeOutput = (line) => process.stderr.write(`node: ${line}\n`);
  return options;
}

function isNodeUrl(url: string): boolean {
  return /^wss?:\/\/[^#]+$/.test(url) && URL.canParse(url);
}

function kindOf(backend: string): BackendKind {
  const named = NAMED_BACKENDS.find((name) => name === backend);
  if (named) return named;
  if (isNodeUrl(backend)) return 'remote';
  throw new InputError(`Unknown backend ${describeInput(backend)}`, {
    hint: backend.includes(':')
      ? "A running node's address looks like ws://127.0.0.1:9944."
      : suggest(backend, [...NAMED_BACKENDS, 'ws://…']),
  });
}

/** Says which backend the options choose, and refuses those that do not fit together. */
export function checkBackendOptions(options: BackendOptions): BackendKind {
  const kind = kindOf(options.backend ?? 'embedded');
  for (const name of Object.keys(USED_BY) as (keyof typeof USED_BY)[]) {
    const kinds: readonly BackendKind[] = USED_BY[name];
    if (options[name] === undefined || kinds.includes(kind)) continue;
    throw new InputError(`${flagOf(name)} does not apply to the ${kind} backend`, {
      hint: `It goes with --backend ${kinds.join(' or ')}.`,
    });
  }
  for (const [a, b] of CONFLICTS) {
    if (options[a] === undefined || options[b] === undefined) continue;
    throw new InputError(`${flagOf(a)} and ${flagOf(b)} cannot be used together`, {
      hint: 'Give one of them.',
    });
  }
  if (options.runtime === PARACHAIN_RUNTIME && kind !== 'embedded') {
    throw new InputError(`--runtime ${PARACHAIN_RUNTIME} runs only on the embedded chain`, {
      hint: 'For real parachain nodes, use --backend zombienet --network parachain.',
    });
  }
  const { startTimeout = 1, engine = 'auto' } = options;
  if (!ENGINES.includes(engine)) {
    throw new InputError(`Unknown engine ${describeInput(engine)}`, {
      hint: suggest(String(engine), ENGINES),
    });
  }
  if (!(startTimeout > 0 && startTimeout <= MAX_START_TIMEOUT)) {
    throw new InputError(`--start-timeout is ${describeInput(startTimeout)}`, {
      hint: `It takes seconds, above 0 and up to ${MAX_START_TIMEOUT}.`,
    });
  }
  return kind;
}

const WITH_CREDENTIALS =
  /^wss?:\/\/[^/@]+@(localhost|\[.+\]|[\w.-]+\.[a-z][\w-]*|(\d+\.){3}\d+)([:/][^@]*)?$/i;

/** Splits `ws://…@block`. An `@` that is followed by a host belongs to the address. */
export function parseFork(fork: string): { url: string; block?: Hex | number } {
  const [, url = fork, block] = /^(.+)@(\d{1,10}|0x[0-9a-fA-F]{64})$/.exec(fork) ?? [];
  // In `ws://host:9944@latest` the real address would pass for a user name and password.
  const misread = url.includes('@') && !WITH_CREDENTIALS.test(url);
  if (!isNodeUrl(url) || misread) {
    throw new InputError(`Cannot fork ${describeInput(fork)}`, {
      hint: 'Write ws://host:port, and after it @ with a block number or hash if you want one.',
    });
  }
  if (block === undefined) return { url };
  return { url, block: block.startsWith('0x') ? (block.toLowerCase() as Hex) : Number(block) };
}
