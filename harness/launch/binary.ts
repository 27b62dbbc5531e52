import { createServer, type AddressInfo } from 'node:net';
import { EnvironmentError } from '../base/errors';
import { chainSpecFile } from './chain-spec';
import { isExecutable, programFiles, runChild } from './child-process';
import type { Launch } from './lifecycle';
import type { BackendOptions } from './options';

export const NODE_NAME = 'substrate-contracts-node';
export const NODE_VERSION = '0.42.0';

/** The node that the options name, or else `AA_DEVNET_NODE`, or else the one on PATH. */
export function findNodeBinary({ nodeBinary }: BackendOptions = {}): string {
  const named = nodeBinary ?? (process.env.AA_DEVNET_NODE || undefined);
  const files = (named === undefined ? [NODE_NAME] : [named, `./${named}`]).flatMap(programFiles);
  const found = files.find(isExecutable);
  if (found) return found;
  // The release's tarball is made from a GitHub artifact, which keeps no permissions.
  if (files.length > 0) {
    throw new EnvironmentError(`${files[0]} is not executable`, {
      hint: "Run `chmod +x` on it. The node's release comes without that permission.",
    });
  }
  throw new EnvironmentError(
    named === undefined ? `${NODE_NAME} is not on PATH` : `there is no executable file ${named}`,
    {
      hint:
        `Download ${NODE_VERSION} from https://github.com/paritytech/${NODE_NAME}/releases, ` +
        'then put it on PATH or name it with --node-binary.',
    },
  );
}

/** A node that keeps to itself: no peers, no discovery, no telemetry. */
export function nodeArguments(
  dataDir: string,
  rpcPort: number,
  spec: string | undefined,
): string[] {
  return [
    ...(spec === undefined ? ['--dev'] : ['--chain', spec]),
    ...['--base-path', dataDir, '--database', 'paritydb'],
    // Traces and coverage go back to the state that an old extrinsic met.
    ...['--state-pruning', 'archive'],
    ...['--rpc-port', String(rpcPort), '--listen-addr', '/ip4/127.0.0.1/tcp/0'],
    ...['--reserved-only', '--no-mdns', '--no-telemetry', '--no-prometheus'],
  ];
}

function freePort(): Promise<number> {
  return new Promise((resolve, reject) => {
    const server = createServer().on('error', reject);
    server.listen(0, '127.0.0.1', () => {
      const { port } = server.address() as AddressInfo;
      server.close(() => resolve(port));
    });
  });
}

export async function startBinary(launch: Launch, options: BackendOptions): Promise<string> {
  const spec = chainSpecFile(launch, options);
  const binary = findNodeBinary(options);
  const port = await freePort();
  runChild(launch, [binary, ...nodeArguments(launch.tempDir(), port, spec)]);
  return `ws://127.0.0.1:${port}`;
}
