import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { DevnetError, EnvironmentError, messageOf } from '../base/errors';
import { EmbeddedChain } from '../chain/embedded/embedded-chain';
import { RemoteChain } from '../chain/remote/remote-chain';
import { describeRust, findRust } from '../toolchain/rust';
import { findNodeBinary, NODE_NAME, NODE_VERSION } from './binary';
import { connectEngine } from './docker-engine';
import type { BackendOptions } from './options';
import { findZombienet } from './zombienet';

export interface Diagnosis {
  backend: string;
  available: boolean;
  /** What was found, or what is missing. */
  detail: string;
  hint?: string | undefined;
}

async function embedded(): Promise<string> {
  const chain = await EmbeddedChain.start();
  await chain.mine();
  const { specName, specVersion } = (await chain.state()).metadata.version;
  await chain.close();
  return `${specName} ${specVersion} mines blocks on Node ${process.versions.node}`;
}

async function outputOf(file: string, flag: string): Promise<string> {
  try {
    return (await promisify(execFile)(file, [flag], { timeout: 10_000 })).stdout;
  } catch (cause) {
    const reason = messageOf(cause).trim().split('\n').at(-1);
    throw new EnvironmentError(`${file} does not run: ${reason}`, {
      hint: 'Use a build for this operating system and processor.',
    });
  }
}

async function binary(options: BackendOptions): Promise<string> {
  const file = findNodeBinary(options);
  const [version = ''] = (await outputOf(file, '--version')).trim().split('\n');
  if (!version.startsWith(NODE_NAME) && !(await outputOf(file, '--help')).includes('--rpc-port')) {
    throw new EnvironmentError(`${file} is not a Substrate node`, {
      hint: `Name the executable of ${NODE_NAME} ${NODE_VERSION}.`,
    });
  }
  const note = version.includes(NODE_VERSION) ? '' : `; the embedded chain follows ${NODE_VERSION}`;
  return `${version} at ${file}${note}`;
}

async function docker(): Promise<string> {
  const { Version, Os, Arch } = await (await connectEngine()).version();
  return `engine ${Version} on ${Os}/${Arch}`;
}

async function zombienet(options: BackendOptions): Promise<string> {
  const file = findZombienet().at(-1);
  await binary(options).catch(() => {
    throw new EnvironmentError(`${file} is there, but no node for it to spawn`, {
      hint: 'Set up the binary backend, or use --zombienet-provider kubernetes.',
    });
  });
  return `${file}`;
}

async function remote(url: string): Promise<string> {
  const chain = await RemoteChain.connect(url, { retryFor: 0, replyTimeout: 10_000 });
  try {
    const { block, metadata } = await chain.state();
    const caveat = chain.isDevelopment ? '' : '; not a development chain, so use --fork';
    return `${metadata.version.specName} at block ${block.number}${caveat}`;
  } finally {
    await chain.close();
  }
}

async function check(backend: string, probe: () => Promise<string>): Promise<Diagnosis> {
  try {
    return { backend, available: true, detail: await probe() };
  } catch (error) {
    const hint = error instanceof DevnetError ? error.hint : undefined;
    return { backend, available: false, detail: messageOf(error), hint };
  }
}

/** Which backends can run on this machine. A running node is tried only if `url` names one. */
export async function diagnose(options: BackendOptions, url?: string): Promise<Diagnosis[]> {
  // Alone, since it would hold up the others' replies past their deadlines.
  const first = await check('embedded', embedded);
  const others = await Promise.all([
    check('binary', () => binary(options)),
    check('docker', docker),
    check('zombienet', () => zombienet(options)),
    ...(url === undefined ? [] : [check('remote', () => remote(url))]),
  ]);
  return [first, ...others];
}

/** Whether contracts can be built in the working folder. It downloads no compiler. */
export async function diagnoseRust(): Promise<Omit<Diagnosis, 'backend'>> {
  const { available, detail, hint } = await check('rust', async () =>
    describeRust(await findRust(process.cwd(), { RUSTUP_AUTO_INSTALL: '0' })),
  );
  return { available, detail, hint };
}
