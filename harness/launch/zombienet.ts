import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { EnvironmentError, InputError } from '../base/errors';
import { packageFile } from '../base/package-files';
import { describeInput, suggest } from '../base/text';
import { findNodeBinary, NODE_NAME } from './binary';
import { chainSpecFile, PARACHAIN_FIELDS, writeSpec } from './chain-spec';
import { findExecutable, runChild } from './child-process';
import type { Launch } from './lifecycle';
import type { BackendOptions } from './options';
import type { Command } from './watchdog';

const SHIPPED_NETWORKS = ['solo', 'parachain'];
/** Seconds for Zombienet to delete the pods that it made. */
const CLUSTER_GRACE = 60;

/** The part of Zombienet's `zombie.json` that we read. */
interface SpawnedNetwork {
  nodesByName: Record<string, { name: string; wsUri: string; parachainId?: number }>;
}

/** Zombienet from the user's project or from beside us, or else from PATH. */
export function findZombienet(): Command {
  try {
    const paths = [process.cwd(), __dirname];
    return [process.execPath, require.resolve('@zombienet/cli/dist/cli.js', { paths })];
  } catch {
    const onPath = findExecutable('zombienet');
    if (onPath) return [onPath];
    throw new EnvironmentError('Zombienet is not installed', {
      hint: 'Run `npm install --save-dev @zombienet/cli`, or put a `zombienet` release on PATH.',
    });
  }
}

function networkFile(network: string): string {
  if (SHIPPED_NETWORKS.includes(network)) {
    return packageFile('docker', 'zombienet', `${network}.toml`);
  }
  if (statSync(network, { throwIfNoEntry: false })?.isFile()) return resolve(network);
  throw new InputError(`There is no network file ${network}`, {
    hint: `Name a Zombienet file, or a shipped network: ${SHIPPED_NETWORKS.join(' or ')}.`,
  });
}

/** The node's development chain, in the form in which the node can read it back. */
async function builtInSpec(launch: Launch, binary: string): Promise<string> {
  const args = ['build-spec', '--chain', 'dev', '--disable-default-bootnode'];
  const settings = { maxBuffer: 2 ** 28, signal: launch.signal };
  try {
    const { stdout } = await promisify(execFile)(binary, args, settings);
    // As text, because parsing would round the balances.
    return writeSpec(
      launch,
      stdout.replace('{', JSON.stringify(PARACHAIN_FIELDS).replace(/}$/, ',')),
    );
  } catch (error) {
    launch.log((error as { stderr?: string }).stderr ?? '');
    throw new EnvironmentError('the node could not write its chain spec', { cause: error });
  }
}

async function environment(launch: Launch, options: BackendOptions): Promise<NodeJS.ProcessEnv> {
  const { network = 'solo', zombienetProvider = 'native' } = options;
  const env = { ...process.env };
  const needsNode = zombienetProvider === 'native' && SHIPPED_NETWORKS.includes(network);
  if (needsNode || options.nodeBinary !== undefined) {
    // Zombienet pastes commands into a shell line, where a path with a space would break.
    const folder = launch.tempDir();
    symlinkSync(findNodeBinary(options), join(folder, NODE_NAME));
    env.PATH = `${folder}${delimiter}${env.PATH ?? ''}`;
  }
  let spec = chainSpecFile(launch, options);
  if (network === 'solo') spec ??= await builtInSpec(launch, findNodeBinary(options));
  if (spec) env.AA_DEVNET_CHAIN_SPEC = spec;
  if (options.image) env.AA_DEVNET_IMAGE = options.image;
  return env;
}

function readSpawned(dir: string): SpawnedNetwork | undefined {
  try {
    return JSON.parse(readFileSync(join(dir, 'zombie.json'), 'utf8')) as SpawnedNetwork;
  } catch {
    // Not yet written, or only in part.
    return undefined;
  }
}

function logNodeOutput(launch: Launch, dir: string): void {
  const logs = existsSync(dir) ? readdirSync(dir).filter((name) => name.endsWith('.log')) : [];
  for (const name of logs) {
    const lines = readFileSync(join(dir, name), 'utf8').split('\n').filter(Boolean);
    for (const line of lines.slice(-8)) launch.log(`${name}: ${line}`);
  }
}

/** The named node; by default the first collator, since a relay chain runs no contracts. */
function chooseNode({ nodesByName }: SpawnedNetwork, name: string | undefined): string {
  const nodes = Object.values(nodesByName);
  const node =
    name === undefined
      ? (nodes.find(({ parachainId }) => parachainId !== undefined) ?? nodes[0])
      : nodes.find((candidate) => candidate.name === name);
  if (node) return node.wsUri;
  throw new InputError(`The network has no node ${describeInput(name)}`, {
    hint: suggest(name ?? '', Object.keys(nodesByName)),
  });
}

export async function startZombienet(launch: Launch, options: BackendOptions): Promise<string> {
  const { network = 'solo', zombienetProvider: provider = 'native' } = options;
  const file = networkFile(network);
  const zombienet = findZombienet();
  const env = await environment(launch, options);
  const dir = join(launch.tempDir(), 'network');
  launch.beforeFailure(() => logNodeOutput(launch, dir));
  const args = ['--provider', provider, '--dir', dir, '--logType', 'text', 'spawn', file];
  runChild(launch, [...zombienet, ...args], {
    env,
    grace: provider === 'native' ? 0 : CLUSTER_GRACE,
  });
  return chooseNode(await launch.poll(() => readSpawned(dir)), options.networkNode);
}
