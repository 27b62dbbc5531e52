import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { EnvironmentError } from '../../base/errors';
import { packageFile } from '../../base/package-files';
import type { Route } from '../../rpc/rest';
import { startRpcServer, type ListenOptions } from '../../rpc/server';
import { consoleMethods, type ConsoleMethodsOptions } from './methods';

export interface ServeConsoleOptions extends ListenOptions, ConsoleMethodsOptions {
  /** The built page; by default the one that ships. */
  files?: string | undefined;
}

export interface ConsoleServer {
  readonly url: string;
  close(): Promise<void>;
}

/** A node and a bundler each serve HTTP and WebSocket on one port. */
function originsOf(url: string): string[] {
  if (!URL.canParse(url)) return [];
  const { protocol, host } = new URL(url);
  const secure = /^(https|wss):/.test(protocol) ? 's' : '';
  return [`http${secure}://${host}`, `ws${secure}://${host}`];
}

function headersFor({ chainUrl, bundlerUrl }: ConsoleMethodsOptions): Record<string, string> {
  const policy = [
    "default-src 'none'",
    // Hashing and sr25519 run in Wasm.
    "script-src 'self' 'wasm-unsafe-eval'",
    "style-src 'self'",
    "img-src 'self'",
    "font-src 'self'",
    `connect-src 'self' ${[chainUrl, bundlerUrl].flatMap(originsOf).join(' ')}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    // Makes the browser itself refuse to turn any text into markup.
    "require-trusted-types-for 'script'",
  ];
  return {
    'content-security-policy': policy.join('; '),
    'referrer-policy': 'no-referrer',
    // The policy names ports, which may differ after a restart.
    'cache-control': 'no-cache',
  };
}

const NOT_BUILT: Route = {
  method: 'GET',
  path: '/',
  handle() {
    throw new EnvironmentError('The console has not been built. Run: npm run build');
  },
};

/** Serves the web console. Nothing is deployed for it until a page asks. */
export async function serveConsole(options: ServeConsoleOptions): Promise<ConsoleServer> {
  const { host, port, portFlag, allowOrigins, files = packageFile('dist', 'web') } = options;
  const server = await startRpcServer({
    ...{ host, port, portFlag, allowOrigins },
    ...(existsSync(join(files, 'index.html')) ? { files } : { routes: [NOT_BUILT] }),
    methods: consoleMethods(options),
    guarded: () => true,
    headers: headersFor(options),
  });
  // WebAuthn refuses an IP address as a relying party.
  const url = server.httpUrl.replace(/\/\/(127\.0\.0\.1|\[::1\]):/, '//localhost:');
  return { url, close: () => server.close() };
}
