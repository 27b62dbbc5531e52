import { serveBundler } from '../bundler/server/serve';
import { EmbeddedChain } from '../chain/embedded/embedded-chain';
import type { DevnetContext } from '../devnet/context';
import { traceNamesOf } from '../devnet/tracing';
import { nodeUrlOf } from '../launch/open-chain';
import type { TransactionPool } from '../node-rpc/pool';
import { serveChain } from '../node-rpc/serve';
import type { Sponsor } from '../sdk/signer';
import { serveConsole, type ConsoleServer } from './console/serve';
import { devnetMethods, everythingNamed } from './devnet-methods';
import type { Resources } from './resources';
import type { ClockName } from './wall-clock';

/** A browser keeps the wallet's storage by port, so it helps to have the same one each time. */
const USUAL_CONSOLE_PORT = 3001;

export interface ServeOptions {
  bundlerDebug: boolean | undefined;
  clock?: ClockName | undefined;
  host: string | undefined;
  ports: { chain: number; bundler: number; console: number | undefined };
  allowOrigins: string[];
}

export interface Endpoints {
  chain: string;
  bundler: string;
  console: string;
  entryPoint: string;
  /** The address of each key and contract. */
  names: Record<string, string>;
}

async function chainUrl(
  devnet: DevnetContext,
  pool: TransactionPool | undefined,
  settings: ServeOptions,
  resources: Resources,
): Promise<string> {
  const { chain } = devnet;
  if (!(chain instanceof EmbeddedChain)) return nodeUrlOf(chain) ?? '';
  const { host, allowOrigins, ports } = settings;
  const snapshot = async (): Promise<() => Promise<void>> => (await devnet.snapshot()).restore;
  return resources.add(
    await serveChain(chain, { host, allowOrigins, port: ports.chain, snapshot, pool }),
  ).wsUrl;
}

async function sponsorsOf(devnet: DevnetContext): Promise<Sponsor[]> {
  const sponsors = await Promise.allSettled(
    everythingNamed(devnet).map(async ({ paymaster }) => paymaster?.sponsor({})),
  );
  // One that needs terms for each operation cannot sponsor for a wallet.
  return sponsors.flatMap((each) => (each.status === 'fulfilled' && each.value) || []);
}

/** Serves the chain, the bundler and the console. */
export async function serve(
  { devnet, pool }: { devnet: DevnetContext; pool: TransactionPool | undefined },
  settings: ServeOptions,
  resources: Resources,
): Promise<Endpoints> {
  const { host, allowOrigins, ports, bundlerDebug: debug } = settings;
  const chain = await chainUrl(devnet, pool, settings, resources);
  const isLive = devnet.isLive;
  let sponsors = await sponsorsOf(devnet);
  const { httpUrl: bundler } = resources.add(
    await serveBundler(devnet.bundler, {
      host,
      allowOrigins,
      port: ports.bundler,
      debug,
      traceNames: traceNamesOf(devnet.names),
      sponsors: () => sponsors,
      methods: devnetMethods(devnet, { isLive }),
    }),
  );
  const consoleOn = (port: number): Promise<ConsoleServer> =>
    serveConsole({
      ...{ devnet, host, port, allowOrigins, chainUrl: chain, bundlerUrl: bundler },
      isLive,
      clock: settings.clock,
      onSetUp: async () => void (sponsors = await sponsorsOf(devnet)),
    });
  const { url } = resources.add(
    await (ports.console === undefined
      ? consoleOn(USUAL_CONSOLE_PORT).catch(() => consoleOn(0))
      : consoleOn(ports.console)),
  );
  const names = Object.fromEntries(everythingNamed(devnet).map((it) => [it.name, it.address]));
  return { chain, bundler, console: url, entryPoint: devnet.entryPoint, names };
}
