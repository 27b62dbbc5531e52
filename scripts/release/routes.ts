import { once } from 'node:events';
import { WebSocket } from 'ws';

/** What `up --json` prints. */
export type Endpoints = Record<'chain' | 'bundler' | 'console', string>;

export interface Routes {
  /** The JSON-RPC methods of each server. */
  methods: Record<keyof Endpoints, string[]>;
  /** The bundler's REST routes, as in `GET /pool`. */
  rest: string[];
}

const METHOD_NOT_FOUND = -32601;

/** Those of the names that the server knows as methods. Each is called with no parameters. */
export async function servedMethods(url: string, names: readonly string[]): Promise<string[]> {
  const socket = new WebSocket(url.replace(/^http/, 'ws').replace('localhost', '127.0.0.1'));
  await once(socket, 'open');
  const codeOf = (method: string, id: number): Promise<number | undefined> =>
    new Promise((resolve) => {
      socket.on('message', function listen(data: Buffer) {
        const reply = JSON.parse(String(data)) as { id?: number; error?: { code: number } };
        if (reply.id !== id) return;
        socket.off('message', listen);
        resolve(reply.error?.code);
      });
      socket.send(JSON.stringify({ jsonrpc: '2.0', id, method, params: [] }));
    });
  const served: string[] = [];
  for (const [id, name] of names.entries()) {
    if ((await codeOf(name, id)) !== METHOD_NOT_FOUND) served.push(name);
  }
  socket.close();
  return served;
}

/** The routes that the bundler's OpenAPI document lists. */
export async function documentedRoutes(bundlerUrl: string): Promise<string[]> {
  const response = await fetch(new URL('/openapi.json', bundlerUrl));
  const { paths } = (await response.json()) as { paths: Record<string, object> };
  return Object.entries(paths).flatMap(([path, verbs]) =>
    Object.keys(verbs).map((verb) => `${verb.toUpperCase()} ${path}`),
  );
}
