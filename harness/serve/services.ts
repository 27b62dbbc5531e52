import { serveBundler } from '../bundler/server/serve';
import { EmbeddedChain } from '../chain/embedded/embedded-chain';
import type { World } from '../devnet/context';
import type { Named } from '../devnet/names';
import { traceNamesOf } from '../devnet/tracing';
import { nodeUrlOf } from '../launch/open-chain';
import type { TransactionPool } from '../node-rpc/pool';
import { serveChain } from '../node-rpc/serve';
import type { Sponsor } from '../sdk/signer';
import { serveConsole, type ConsoleServer } from './console/serve';
import type { Keep } from './files/kept-files';

/** A browser keeps the wallet's storage by port, so it helps to have the same one each time. */
const USUAL_CONSOLE_PORT = 3001;

export interface ServeOptions {
  devnet: { allowLiveChain?: boolean | undefined };
  bundlerDebug: boolean | undefined;
  host: string | undefined;
  ports: { chain: number; bundler: number; console: number | undefined };
  allowOrigins: string[];
}

export interface Endpoints {
  chain: string;
  bundler: string;
  console: string;
  entryPoint: string;
}

async function chainUrl(
  world: World,
  pool: TransactionPool | undefined,
  settings: ServeOptions,
  keep: Keep,
): Promise<string> {
  const { chain } = world;
  if (!(chain instanceof EmbeddedChain)) return nodeUrlOf(chain) ?? '';
  const { host, allowOrigins, ports } = settings;
  const snapshot = async (): Promise<() => Promise<void>> => (await world.snapshot()).restore;
  return keep(await serveChain(chain, { host, allowOrigins, port: ports.chain, snapshot, pool }))
    .wsUrl;
}

export function everythingNamed({ names }: World): Named[] {
  return [...names.names()].flatMap((name) => names.find(name) ?? []);
}

async function sponsorsOf(world: World): Promise<Sponsor[]> {
  const sponsors = await Promise.allSettled(
    everythingNamed(world).map(async ({ paymaster }) => paymaster?.sponsor({})),
  );
  // One that needs terms for each operation cannot sponsor for a wallet.
  return sponsors.flatMap((each) => (each.status === 'fulfilled' && each.value) || []);
}

/** Opens a world to clients. */
export async function serve(
  { world, pool }: { world: World; pool: TransactionPool | undefined },
  settings: ServeOptions,
  keep: Keep,
): Promise<Endpoints> {
  const { host, allowOrigins, ports, bundlerDebug: debug } = settings;
  const chain = await chainUrl(world, pool, settings, keep);
  let sponsors = await sponsorsOf(world);
  const { httpUrl: bundler } = keep(
    await serveBundler(world.bundler, {
      host,
      allowOrigins,
      port: ports.bundler,
      debug,
      traceNames: traceNamesOf(world.names),
      sponsors: () => sponsors,
    }),
  );
  const consoleOn = (port: number): Promise<ConsoleServer> =>
    serveConsole({
      ...{ world, host, port, allowOrigins, chainUrl: chain, bundlerUrl: bundler },
      isLive: settings.devnet.allowLiveChain === true && !world.chain.cheats,
      onSetUp: async () => void (sponsors = await sponsorsOf(world)),
    });
  const { url } = keep(
    await (ports.console === undefined
      ? consoleOn(USUAL_CONSOLE_PORT).catch(() => consoleOn(0))
      : consoleOn(ports.console)),
  );
  return { chain, bundler, console: url, entryPoint: world.entryPoint };
}
