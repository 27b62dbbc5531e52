// `aa-devnet/polkadot` for ES modules. polkadot.ts is the same for CommonJS.

import { ApiPromise, WsProvider } from '@polkadot/api';
import { ContractPromise } from '@polkadot/api-contract';
import type { AnyDevnet } from './devnet/devnet.js';
import { type Classes, Connections } from './polkadot-js/connect.js';

export { callOf, ownerOf } from './sdk/polkadot-js.js';

// To the compiler, polkadot.js's two builds have classes of different types.
const connections = new Connections({
  ApiPromise,
  WsProvider,
  ContractPromise,
} as unknown as Classes);

/**
 * An `ApiPromise` on the devnet's chain. Closing the devnet disconnects it.
 * @example const { data } = await (await apiOf(devnet)).query.system.account(devnet.address('bob'));
 */
export const apiOf = (devnet: AnyDevnet): Promise<ApiPromise> =>
  connections.api(devnet) as Promise<never>;

/**
 * A `ContractPromise` for a contract, an account or a paymaster of the devnet.
 * @example const token = await contractOf(devnet, 'token');
 */
export const contractOf = (devnet: AnyDevnet, name: string): Promise<ContractPromise> =>
  connections.contract(devnet, name) as Promise<never>;
