import type { Hex } from '../../base/bytes';
import { address, count, hash, optional, quantity } from '../../options/json';
import type { FeesJson, OperationByHashJson } from '../../protocol/bundler-json';
import { toQuantity } from '../../protocol/operation-json';
import {
  draftSchema as draft,
  operationSchema as operation,
} from '../../protocol/operation-schema';
import { method } from '../../rpc/params';
import type { RpcMethods } from '../../rpc/protocol';
import type { Bundler } from '../bundler';
import {
  bundleToJson,
  estimateToJson,
  policyToJson,
  rethrowTraceable,
  stakeToJson,
  statusToJson,
  trialToJson,
} from './json';
import { entryPointOf, overrides } from './params';
import { catchUp, healthOf, poolOf, reputationsOf, statusOf } from './queries';

const DEFAULT_HISTORY = 100;

async function operationByHash(
  bundler: Bundler,
  userOpHash: Hex,
): Promise<OperationByHashJson | null> {
  const current = await statusOf(bundler, userOpHash);
  if (current.status === 'unknown' || current.status === 'dropped') return null;
  if (!current.userOperation) return null;
  const mined = 'receipt' in current ? current.receipt.receipt : undefined;
  return {
    userOperation: current.userOperation,
    entryPoint: bundler.domain.entryPoint,
    blockNumber: mined?.blockNumber ?? null,
    blockHash: mined?.blockHash ?? null,
    transactionHash: mined?.transactionHash ?? null,
  };
}

/** ERC-7769, the plain names, and what else a wallet needs. */
export function publicMethods(bundler: Bundler): RpcMethods {
  const { domain } = bundler;
  const entryPoint = entryPointOf(domain);
  return {
    eth_chainId: () => domain.chainId,
    eth_supportedEntryPoints: () => [domain.entryPoint],
    eth_sendUserOperation: method({ userOperation: operation, entryPoint }, ({ userOperation }) =>
      bundler.send(userOperation).catch(rethrowTraceable(userOperation, domain)),
    ),
    eth_estimateUserOperationGas: method(
      { userOperation: draft, entryPoint, stateOverrides: optional(overrides) },
      async ({ userOperation, stateOverrides }) => {
        const estimate = bundler.estimate(userOperation, { overrides: stateOverrides });
        return estimateToJson(
          await estimate.catch(rethrowTraceable(userOperation, domain)),
          userOperation,
        );
      },
    ),
    eth_getUserOperationByHash: method({ userOpHash: hash }, ({ userOpHash }) =>
      operationByHash(bundler, userOpHash),
    ),
    eth_getUserOperationReceipt: method({ userOpHash: hash }, async ({ userOpHash }) => {
      const current = await statusOf(bundler, userOpHash);
      return 'receipt' in current ? current.receipt : null;
    }),

    sendUserOperation: method(
      { userOperation: operation, entryPoint: optional(entryPoint) },
      ({ userOperation }) =>
        bundler.send(userOperation).catch(rethrowTraceable(userOperation, domain)),
    ),
    getUserOpStatus: method({ userOpHash: hash }, ({ userOpHash }) =>
      statusOf(bundler, userOpHash),
    ),

    aa_getFees: async (): Promise<FeesJson> => {
      const { maxFeePerGas, maxPriorityFeePerGas } = await bundler.fees();
      return {
        maxFeePerGas: toQuantity(maxFeePerGas),
        maxPriorityFeePerGas: toQuantity(maxPriorityFeePerGas),
      };
    },
    aa_getNonce: method(
      { sender: address, key: optional(quantity(192)) },
      async ({ sender, key }) => toQuantity(await bundler.nextNonce(sender, key)),
    ),
    aa_tryUserOperation: method({ userOperation: operation, entryPoint }, ({ userOperation }) =>
      bundler.trial(userOperation).then(trialToJson, rethrowTraceable(userOperation, domain)),
    ),
    aa_getStakeStatus: method({ address }, async (given) =>
      stakeToJson(given.address, await bundler.stake(given.address)),
    ),
    aa_getPool: () => poolOf(bundler),
    aa_getHistory: method(
      { sender: optional(address), limit: optional(count) },
      async ({ sender, limit = DEFAULT_HISTORY }) => {
        await catchUp(bundler);
        const latest = bundler.history(sender).reverse().slice(0, limit);
        return latest.map((current) => statusToJson(current, domain.entryPoint));
      },
    ),
    aa_getBundles: () => bundler.bundles().map(bundleToJson).reverse(),
    aa_getReputation: () => reputationsOf(bundler),
    aa_getPolicy: () => policyToJson(bundler.config),
    aa_getHealth: () => healthOf(bundler),
  };
}
