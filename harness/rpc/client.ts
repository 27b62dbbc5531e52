// What the JSON-RPC clients over HTTP and over WebSocket share.

import { EnvironmentError } from '../base/errors';
import { printable } from '../base/text';
import { RpcError } from './protocol';

export interface RpcClient {
  readonly url: string;
  /** Sends a call once. What the server refuses is thrown as an `RpcError`. */
  call<Result>(method: string, params?: readonly unknown[]): Promise<Result>;
  close(): void;
}

export interface Reply {
  result?: unknown;
  error?: { code?: number; message?: string; data?: unknown };
}

/** No reply came. The server may or may not have acted. */
export class UnreachableError extends EnvironmentError {
  constructor(
    /** Such as `the bundler`. */
    readonly server: string,
    url: string,
    reason: string,
    cause?: unknown,
  ) {
    super(`Cannot reach ${server} at ${displayUrl(url)}: ${reason}`, {
      hint: 'Check that it is running. An operation that was being sent may have arrived: ask for its status.',
      cause,
    });
  }
}

/** An address without its credentials, path and query, any of which may hold an API key. */
export function displayUrl(url: string): string {
  const { protocol, host } = new URL(url);
  return `${protocol}//${host}`;
}

/** `fallbackCode` is for an error that has none, as those of HTTP itself. */
export function toRpcError(
  { code, message, data }: NonNullable<Reply['error']>,
  fallbackCode = 0,
): RpcError {
  return new RpcError(code ?? fallbackCode, printable(String(message ?? 'No reason given')), data);
}
