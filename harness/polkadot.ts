// `aa-devnet/polkadot` for CommonJS. polkadot.mts is the same for ES modules.

import { ApiPromise, WsProvider } from '@polkadot/api';
import { ContractPromise } from '@polkadot/api-contract';
import type { AnyDevnet } from './devnet/devnet';
import { Connections } from './polkadot-js/connect';

export { callOf, ownerOf } from './sdk/polkadot-js';

const connections = new Connections({ ApiPromise, WsProvider, ContractPromise });

/**
 * An `ApiPromise` on the devnet's chain. Closing the devnet disconnects it.
 * @example const { data } = await (await apiOf(devnet)).query.system.account(devnet.address('bob'));
 */
export const apiOf = (devnet: AnyDevnet): Promise<ApiPromise> => connections.api(devnet);

/**
 * A `ContractPromise` for a contract, an account or a paymaster of the devnet.
 * @example const token = await contractOf(devnet, 'token');
 */
export const contractOf = (devnet: AnyDevnet, name: string): Promise<ContractPromise> =>
  connections.contract(devnet, name);
