import { AsyncLocalStorage } from 'node:async_hooks';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { isIPv6, type AddressInfo, type Socket } from 'node:net';
import sirv from 'sirv';
import { WebSocketServer, type WebSocket } from 'ws';
import { EnvironmentError, messageOf } from '../base/errors';
import { refusalOf } from './access';
import {
  DEFAULT_LIMITS,
  parseJson,
  RPC_CODES,
  RpcError,
  toJson,
  type RpcLimits,
  type RpcMethod,
  type RpcMethods,
} from './protocol';
import { HttpError, matchPath, readBody, restError, type RestReply, type Route } from './rest';
import { errorReply, Session } from './session';
import { nextTurn } from './time-slices';

export interface ListenOptions {
  /** 127.0.0.1 by default. */
  host?: string | undefined;
  /** By default 0, which picks a free one. */
  port?: number | undefined;
  /** The flag that sets `port`, to be named if that is in use. */
  portFlag?: string | undefined;
  /** Origins, besides this machine's, that may reach what is guarded. `*` allows all. */
  allowOrigins?: readonly string[] | undefined;
}

export interface RpcServerOptions extends ListenOptions {
  /** Served at `/`, by POST and over WebSocket. */
  methods: RpcMethods;
  /** By default the methods that start with `dev_` or `debug_`. */
  guarded?: (method: string) => boolean;
  routes?: readonly Route[];
  /** A folder to serve by GET where no route fits. */
  files?: string | undefined;
  /** For every HTTP reply, in place of the default, which lets any page read it. */
  headers?: Readonly<Record<string, string>>;
  limits?: Partial<RpcLimits>;
}

export interface RpcServer {
  readonly port: number;
  readonly httpUrl: string;
  readonly wsUrl: string;
  /** Also drops every connection. */
  close(): Promise<void>;
}

type Settings = RpcServerOptions & {
  guarded: (method: string) => boolean;
  limits: RpcLimits;
  allowOrigins: readonly string[];
};

function sendJson(response: ServerResponse, status: number, json: string | undefined): void {
  if (json === undefined) response.writeHead(204).end();
  else response.writeHead(status, { 'content-type': 'application/json' }).end(json);
}

function sendReply(
  response: ServerResponse,
  { status = 200, body }: RestReply,
  maxBytes?: number,
): void {
  sendJson(response, status, toJson(body, maxBytes));
}

function httpHandler(settings: Settings): (req: IncomingMessage, res: ServerResponse) => void {
  const { routes = [], files, limits, allowOrigins } = settings;
  const { headers = { 'access-control-allow-origin': '*' } } = settings;
  const serveFile = files === undefined ? undefined : sirv(files, { etag: true });

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    // The limits count for a connection, which may carry many requests.
    const socket: Socket & { rpcSession?: Session } = request.socket;
    const session = (socket.rpcSession ??= new Session(settings));
    const refusal = refusalOf(request.headers, allowOrigins);
    const [path = '/', ...query] = (request.url ?? '/').split('?');
    const method = request.method === 'HEAD' ? 'GET' : request.method;

    if (method === 'OPTIONS') {
      response.setHeader('access-control-allow-methods', 'GET, POST');
      response.setHeader('access-control-allow-headers', 'content-type');
      response.setHeader('access-control-max-age', '600');
      return sendJson(response, 204, undefined);
    }
    if (method === 'POST' && path === '/') {
      return readBody(request, limits.requestBytes).then(
        (text) => session.receive(text, refusal, (reply) => sendJson(response, 200, reply)),
        (error: unknown) => {
          const reason = new RpcError(RPC_CODES.invalidRequest, messageOf(error));
          sendJson(
            response,
            error instanceof HttpError ? error.status : 400,
            errorReply(null, reason),
          );
        },
      );
    }

    session.admit();
    const onPath = routes.filter((route) => matchPath(route, path));
    const route = onPath.find((candidate) => candidate.method === method);
    if (route) {
      if (route.guarded && refusal) throw new HttpError(403, `Not available: ${refusal}`);
      const text = method === 'POST' ? await readBody(request, limits.requestBytes) : '';
      await nextTurn();
      const reply = await route.handle({
        params: matchPath(route, path) ?? {},
        query: new URLSearchParams(query.join('?')),
        body: method === 'POST' ? parseJson(text, limits.depth) : undefined,
      });
      return sendReply(response, reply, limits.replyBytes);
    }

    const miss = (): void => {
      const allowed = path === '/' ? 'POST' : onPath.map((other) => other.method).join(', ');
      if (allowed) response.setHeader('allow', allowed);
      const error = allowed
        ? new HttpError(405, `This path takes ${allowed}`)
        : new HttpError(404, 'There is nothing at this path');
      sendReply(response, restError(error));
    };
    if (serveFile && method === 'GET') serveFile(request, response, miss);
    else miss();
  }

  return (request, response) => {
    for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
    response.setHeader('x-content-type-options', 'nosniff');
    handle(request, response).catch((error: unknown) => {
      if (response.headersSent) response.destroy();
      else sendReply(response, restError(error));
    });
  };
}

function serveSocket(socket: WebSocket, request: IncomingMessage, settings: Settings): void {
  const push = (message: string | undefined): void => {
    if (socket.bufferedAmount > settings.limits.unreadBytes) socket.terminate();
    else if (message !== undefined) socket.send(message);
  };
  const session = new Session({ ...settings, push });
  const refusal = refusalOf(request.headers, settings.allowOrigins);
  socket.on('message', (data: Buffer) => void session.receive(data.toString(), refusal, push));
  socket.on('close', () => session.close());
  // After a bad frame `ws` closes the socket itself, with the fitting code.
  socket.on('error', () => undefined);
}

function listen(server: Server, host: string, port: number, flag?: string): Promise<AddressInfo> {
  const hint = `Choose another port${flag ? ` with ${flag}` : ''}, or 0 for any free one.`;
  return new Promise((resolve, reject) => {
    server.on('error', (cause: NodeJS.ErrnoException) => {
      const inUse = cause.code === 'EADDRINUSE';
      const reason = inUse ? 'the port is in use' : cause.message;
      reject(
        new EnvironmentError(`Cannot listen on ${host}:${port}: ${reason}`, {
          hint: inUse ? hint : undefined,
          cause,
        }),
      );
    });
    server.listen(port, host, () => resolve(server.address() as AddressInfo));
  });
}

/** How a client on this machine writes the address that we bound. */
function reachableHost(address: string): string {
  if (address === '0.0.0.0' || address === '::') return '127.0.0.1';
  return isIPv6(address) ? `[${address}]` : address;
}

/** Serves JSON-RPC 2.0 over HTTP and WebSocket on one port, with REST routes and files beside it. */
export async function startRpcServer(options: RpcServerOptions): Promise<RpcServer> {
  // A WebSocket's messages would otherwise lose the async context in which the server was started.
  const inContext = AsyncLocalStorage.snapshot();
  const methods = Object.entries(options.methods ?? {}).map(
    ([name, method]): [string, RpcMethod] => [
      name,
      (params, context) => inContext(method, params, context),
    ],
  );
  const settings: Settings = {
    ...options,
    methods: Object.fromEntries(methods),
    guarded: options.guarded ?? ((method) => /^(dev|debug)_/.test(method)),
    limits: { ...DEFAULT_LIMITS, ...options.limits },
    allowOrigins: options.allowOrigins ?? [],
  };
  const server = createServer(httpHandler(settings));
  server.maxConnections = settings.limits.connections;
  // Longer than clients keep an idle connection, so that they never write to one we have closed.
  server.keepAliveTimeout = 120_000;
  const sockets = new WebSocketServer({ noServer: true, maxPayload: settings.limits.requestBytes });
  server.on('upgrade', (request, stream, head) => {
    sockets.handleUpgrade(request, stream, head, (socket) =>
      serveSocket(socket, request, settings),
    );
  });

  const { address, port } = await listen(
    server,
    options.host ?? '127.0.0.1',
    options.port ?? 0,
    options.portFlag,
  );
  const authority = `${reachableHost(address)}:${port}`;
  return {
    port,
    httpUrl: `http://${authority}`,
    wsUrl: `ws://${authority}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
        for (const socket of sockets.clients) socket.terminate();
      }),
  };
}
