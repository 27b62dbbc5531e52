import { messageOf } from '../base/errors';
import { toRpcError, UnreachableError, type Reply, type RpcClient } from './client';

export const DEFAULT_TIMEOUT = 120_000;

export interface HttpOptions {
  /** What errors call the server, such as `the bundler`. */
  server: string;
  timeout?: number | undefined;
}

/** GETs, or POSTs a body, and gives the JSON that comes back with any status. */
export async function fetchJson(
  url: string,
  body: unknown,
  { server, timeout = DEFAULT_TIMEOUT }: HttpOptions,
): Promise<{ status: number; json: unknown }> {
  const post = body !== undefined && {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  };
  let response: Response | undefined;
  try {
    response = await fetch(url, { ...post, signal: AbortSignal.timeout(timeout) });
    return { status: response.status, json: await response.json() };
  } catch (cause) {
    const reason = response ? `its answer (${response.status}) is not JSON` : messageOf(cause);
    throw new UnreachableError(server, url, reason, cause);
  }
}

/**
 * JSON-RPC over HTTP.
 *
 *     const setup = await httpClient(url, { server: 'the devnet' }).call('console_setup');
 */
export function httpClient(url: string, options: HttpOptions): RpcClient {
  return {
    url,
    async call<Result>(method: string, params: readonly unknown[] = []) {
      const request = { jsonrpc: '2.0', id: 1, method, params };
      const { status, json } = await fetchJson(url, request, options);
      const { result, error } = (json ?? {}) as Reply;
      if (error) throw toRpcError(error, status);
      if (result !== undefined) return result as Result;
      throw new UnreachableError(options.server, url, `its answer (${status}) is not JSON-RPC`);
    },
    close: () => undefined,
  };
}
