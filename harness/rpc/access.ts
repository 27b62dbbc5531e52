import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';

function bare(hostname: string): string {
  return hostname.replace(/^\[|\]$/g, '').toLowerCase();
}

/** Whether a host name or address always means this machine. */
export function isLoopback(hostname: string): boolean {
  const name = bare(hostname);
  if (isIP(name) === 4) return name.startsWith('127.');
  return name === '::1' || name === 'localhost' || name.endsWith('.localhost');
}

function hostnameOf(url: string): string {
  return URL.canParse(url) ? bare(new URL(url).hostname) : '';
}

function originOf(url: string): string {
  // Opaque origins, such as a browser extension's, all read as "null": keep their text.
  const origin = URL.canParse(url) ? new URL(url).origin : 'null';
  return origin === 'null' ? url : origin;
}

/**
 * Says why a request may not reach guarded methods, or nothing if it may.
 *
 * Any web page can make a browser send requests to this machine. The `Origin` header gives such
 * a page away, unless it has pointed its own DNS name at us: then the `Host` header does.
 */
export function refusalOf(
  { host, origin }: IncomingHttpHeaders,
  allowOrigins: readonly string[],
): string | undefined {
  if (allowOrigins.includes('*')) return undefined;
  const hostname = hostnameOf(`http://${host ?? 'localhost'}`);
  const knownHost =
    isLoopback(hostname) ||
    isIP(hostname) !== 0 ||
    allowOrigins.some((allowed) => hostnameOf(allowed) === hostname && hostname !== '');
  if (!knownHost) return `the host name ${JSON.stringify(hostname)} is not allowed`;

  if (origin === undefined) return undefined;
  const page = hostnameOf(origin);
  const knownOrigin =
    isLoopback(page) || page === hostname || allowOrigins.map(originOf).includes(originOf(origin));
  return knownOrigin ? undefined : `the origin ${JSON.stringify(origin)} is not allowed`;
}
