import type { ConsoleMethods } from '../../harness/serve/console/protocol';
import { rpcAt } from './rpc';

export interface DevnetClient {
  call<Name extends keyof ConsoleMethods>(
    method: Name,
    ...params: Parameters<ConsoleMethods[Name]>
  ): Promise<ReturnType<ConsoleMethods[Name]>>;
}

/** What only a devnet has. A production wallet would have the set-up as its configuration. */
export function devnetClient(url: string): DevnetClient {
  return { call: rpcAt(url, 'the devnet') };
}
