import { EnvironmentError, messageOf } from '../../base/errors';
import { RpcError } from '../../rpc/protocol';

/** Carries JSON-RPC calls to a bundler. */
export interface Transport {
  call(method: string, params: readonly unknown[]): Promise<unknown>;
  close(): void;
}

export interface Reply {
  result?: unknown;
  error?: { code?: number; message?: string; data?: unknown };
}

export const DEFAULT_TIMEOUT = 120_000;

export function unreachable(url: string, reason: string, cause?: unknown): EnvironmentError {
  // The rest of an address may hold a key.
  return new EnvironmentError(`Cannot reach the bundler at ${new URL(url).origin}: ${reason}`, {
    hint: 'Check that it is running. An operation that was being sent may have arrived: ask for its status.',
    cause,
  });
}

/** `fallbackCode` is for an error that has none, as those of HTTP itself. */
export function toRpcError(
  { code, message, data }: NonNullable<Reply['error']>,
  fallbackCode = 0,
): RpcError {
  return new RpcError(code ?? fallbackCode, message ?? 'The bundler gave no reason', data);
}

/** GETs, or POSTs a body, and gives the JSON that comes back with any status. */
export async function fetchJson(
  url: string,
  body: unknown,
  timeout: number,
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
    throw unreachable(url, reason, cause);
  }
}

export function httpTransport(url: string, timeout: number): Transport {
  return {
    async call(method, params) {
      const { status, json } = await fetchJson(
        url,
        { jsonrpc: '2.0', id: 1, method, params },
        timeout,
      );
      const { result, error } = (json ?? {}) as Reply;
      if (error) throw toRpcError(error, status);
      if (result === undefined) throw unreachable(url, `its answer (${status}) is not JSON-RPC`);
      return result;
    },
    close: () => undefined,
  };
}
