import { isLoopback } from '../../rpc/access';
import type { RpcMethods } from '../../rpc/protocol';
import type { Route } from '../../rpc/rest';
import { startRpcServer, type ListenOptions, type RpcServer } from '../../rpc/server';
import type { Sponsor } from '../../sdk/signer';
import type { TraceNames } from '../../trace/decode-trace';
import type { Bundler } from '../bundler';
import { debugMethods } from './debug-methods';
import { publicMethods } from './methods';
import { paymasterMethods } from './paymaster-methods';
import { restRoutes } from './routes';
import { subscriptionMethods } from './subscriptions';

export interface ServeBundlerOptions extends ListenOptions {
  /** Whether `debug_bundler_*` is served. By default it is on a loopback address, and only there. */
  debug?: boolean | undefined;
  /** The paymasters to sign for, by ERC-7677. The first is the default. */
  sponsors?: (() => readonly Sponsor[]) | undefined;
  /** Without them, a trace shows selectors and bytes. */
  traceNames?: TraceNames | undefined;
  /** To serve beside the bundler's own. */
  methods?: RpcMethods | undefined;
  routes?: readonly Route[] | undefined;
  files?: string | undefined;
}

/** Room for a batch of a few hundred of the largest operations. */
const MAX_REQUEST_BYTES = 4 * 2 ** 20;

export function bundlerMethods(bundler: Bundler, options: ServeBundlerOptions): RpcMethods {
  const { host = 'localhost', debug = isLoopback(host), sponsors = () => [] } = options;
  const names = options.traceNames ?? {
    nameOf: (address) => bundler.labels?.contract(address),
    artifactOf: () => undefined,
    entryPoint: bundler.domain.entryPoint,
  };
  return {
    ...publicMethods(bundler),
    ...subscriptionMethods(bundler),
    ...paymasterMethods(bundler, sponsors),
    ...(debug && debugMethods(bundler, names)),
  };
}

/** Serves a bundler's JSON-RPC at `/`, over HTTP and WebSocket, with its REST routes beside it. */
export function serveBundler(
  bundler: Bundler,
  options: ServeBundlerOptions = {},
): Promise<RpcServer> {
  const { host, port, portFlag, allowOrigins, files, methods, routes = [] } = options;
  return startRpcServer({
    ...{ host, port, portFlag, allowOrigins, files },
    limits: { requestBytes: MAX_REQUEST_BYTES },
    routes: [...restRoutes(bundler), ...routes],
    methods: { ...bundlerMethods(bundler, options), ...methods },
  });
}
