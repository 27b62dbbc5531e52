import { InputError } from '../base/errors';
import { serveBundler } from '../bundler/server/serve';
import { EmbeddedChain } from '../chain/embedded/embedded-chain';
import type { DevnetContext } from '../devnet/context';
import { traceNamesOf } from '../devnet/tracing';
import { nodeUrlOf } from '../launch/open-chain';
import type { TransactionPool } from '../node-rpc/pool';
import { serveChain } from '../node-rpc/serve';
import type { Sponsor } from '../sdk/signer';
import { serveConsole, type ConsoleServer } from './console/serve';
import { devnetMethods } from './devnet-methods';
import { keepDelivering } from './network';
import type { Resources } from './resources';
import { openPool } from './saved-serving';
import type { ClockName } from './wall-clock';

/** A browser keeps the wallet's storage by port, so it helps to have the same one each time. */
const USUAL_CONSOLE_PORT = 3001;
/** Each further chain's ports are this much higher. */
const PORT_STEP = 100;
const MAX_PORT = 65_535;

export interface ServeOptions {
  bundlerDebug: boolean | undefined;
  clock?: ClockName | undefined;
  host: string | undefined;
  ports: { chain: number; bundler: number; console: number | undefined };
  /** The flags that set them, on the command line. */
  portFlags?: Record<keyof ServeOptions['ports'], string>;
  allowOrigins: string[];
}

export interface ChainEndpoints {
  chain: string;
  bundler: string;
  console: string;
  entryPoint: string;
  /** The address of each key and contract. */
  names: Record<string, string>;
}

export interface Endpoints extends ChainEndpoints {
  /** Each of `chains`, by name. The fields beside this one are the first's. */
  chains?: Record<string, ChainEndpoints & { id: number }>;
}

interface Served {
  devnet: DevnetContext;
  pool: TransactionPool | undefined;
}

async function chainUrl(
  devnet: DevnetContext,
  pool: TransactionPool | undefined,
  settings: ServeOptions,
  resources: Resources,
): Promise<string> {
  const { chain, network } = devnet;
  if (!(chain instanceof EmbeddedChain)) return nodeUrlOf(chain) ?? '';
  const { host, allowOrigins, ports, portFlags } = settings;
  const listen = { host, allowOrigins, port: ports.chain, portFlag: portFlags?.chain };
  const snapshot = async (): Promise<() => Promise<void>> => (await devnet.snapshot()).restore;
  const sendDown =
    network &&
    ((messages: Uint8Array[]): Promise<void> => {
      for (const message of messages) network.sendDown(devnet, message);
      return network.deliver();
    });
  return resources.add(await serveChain(chain, { ...listen, snapshot, pool, sendDown })).wsUrl;
}

async function sponsorsOf(devnet: DevnetContext): Promise<Sponsor[]> {
  const sponsors = await Promise.allSettled(
    devnet.names.own().map(async ({ paymaster }) => paymaster?.sponsor({})),
  );
  // One that needs terms for each operation cannot sponsor for a wallet.
  return sponsors.flatMap((each) => (each.status === 'fulfilled' && each.value) || []);
}

/** 0 still asks for any free port. */
function raised(ports: ServeOptions['ports'], offset: number): ServeOptions['ports'] {
  const raise = (port: number): number => {
    if (port + offset <= MAX_PORT) return port && port + offset;
    throw new InputError(`The port ${port} leaves no room for the other chains' ports`, {
      hint: `Each chain's are ${PORT_STEP} higher than the last one's. Choose a lower port, or 0.`,
    });
  };
  const { chain, bundler, console } = ports;
  return { chain: raise(chain), bundler: raise(bundler), console: console && raise(console) };
}

async function serveOne(
  { devnet, pool }: Served,
  settings: ServeOptions,
  resources: Resources,
  offset = 0,
): Promise<ChainEndpoints> {
  const { host, allowOrigins, portFlags, bundlerDebug: debug } = settings;
  const ports = raised(settings.ports, offset);
  const chain = await chainUrl(devnet, pool, { ...settings, ports }, resources);
  const isLive = devnet.isLive;
  let sponsors = await sponsorsOf(devnet);
  const { httpUrl: bundler } = resources.add(
    await serveBundler(devnet.bundler, {
      host,
      allowOrigins,
      port: ports.bundler,
      portFlag: portFlags?.bundler,
      debug,
      traceNames: traceNamesOf(devnet.names),
      sponsors: () => sponsors,
      methods: devnetMethods(devnet, { isLive }),
    }),
  );
  const consoleOn = (port: number): Promise<ConsoleServer> =>
    serveConsole({
      ...{ devnet, host, port, allowOrigins, chainUrl: chain, bundlerUrl: bundler },
      portFlag: portFlags?.console,
      isLive,
      clock: settings.clock,
      onSetUp: async () => void (sponsors = await sponsorsOf(devnet)),
    });
  const { url } = resources.add(
    await (ports.console === undefined
      ? consoleOn(USUAL_CONSOLE_PORT + offset).catch(() => consoleOn(0))
      : consoleOn(ports.console)),
  );
  const names = Object.fromEntries(devnet.names.own().map((it) => [it.name, it.address]));
  return { chain, bundler, console: url, entryPoint: devnet.entryPoint, names };
}

/** Serves the chain, the bundler and the console; with `chains`, those of each. */
export async function serve(
  served: Served,
  settings: ServeOptions,
  resources: Resources,
): Promise<Endpoints> {
  const { network } = served.devnet;
  if (!network) return serveOne(served, settings, resources);
  resources.add(keepDelivering(network));
  const first = await serveOne(served, settings, resources);
  const chains: Endpoints['chains'] = {};
  let offset = 0;
  for (const { name, id, devnet } of network.chains) {
    const endpoints =
      devnet === served.devnet
        ? first
        : await serveOne(
            { devnet, pool: await openPool(devnet) },
            settings,
            resources,
            (offset += PORT_STEP),
          );
    chains[name] = { id, ...endpoints };
  }
  return { ...first, chains };
}
