import { EnvironmentError } from '../../harness/base/errors';
import { DEFAULT_TIMEOUT, httpTransport } from '../../harness/sdk/client/http-transport';
import { SocketTransport } from '../../harness/sdk/client/socket-transport';

export type Rpc = <Result>(method: string, ...params: unknown[]) => Promise<Result>;

/** JSON-RPC over HTTP or WebSocket. `name` is what errors call the server, such as "the chain". */
export function rpcAt(url: string, name: string): Rpc {
  const transport = url.startsWith('ws')
    ? new SocketTransport(url, { timeout: DEFAULT_TIMEOUT })
    : httpTransport(url, DEFAULT_TIMEOUT);
  return async <Result>(method: string, ...params: unknown[]) => {
    try {
      return (await transport.call(method, params)) as Result;
    } catch (cause) {
      if (!(cause instanceof EnvironmentError)) throw cause;
      const hint = 'Check that aa-devnet up is still running, and try again.';
      throw new EnvironmentError(`Cannot reach ${name}`, { hint, cause });
    }
  };
}
