import * as z from 'zod';
import { address, anyObject, count, hash, list, optional, text } from '../../options/json';
import { userOpToJson } from '../../protocol/operation-json';
import { operationSchema as operation } from '../../protocol/operation-schema';
import { method } from '../../rpc/params';
import type { RpcMethods } from '../../rpc/protocol';
import type { TraceNames } from '../../trace/decode-trace';
import type { Bundler } from '../bundler';
import { traceOperation } from '../trace-operation';
import { stakeToJson } from './json';
import { entryPointOf } from './params';
import { catchUp, reputationsOf } from './queries';

// The status is ignored, so that a dump can be sent back as it is.
const reputation = z
  .strictObject({ address, opsSeen: count, opsIncluded: count, status: z.unknown().optional() })
  .transform(({ address, opsSeen, opsIncluded }) => ({ address, opsSeen, opsIncluded }));

/** The methods with which a test steers the bundler. */
export function debugMethods(bundler: Bundler, names: TraceNames): RpcMethods {
  const entryPoint = optional(entryPointOf(bundler.domain));
  const ok = async (change: () => void): Promise<'ok'> => {
    await catchUp(bundler);
    change();
    return 'ok';
  };
  return {
    debug_bundler_clearState: () =>
      ok(() => {
        bundler.clearPool();
        bundler.clearReputation();
      }),
    debug_bundler_clearMempool: () => ok(() => bundler.clearPool()),
    debug_bundler_clearReputation: () => ok(() => bundler.clearReputation()),
    debug_bundler_dumpMempool: method({ entryPoint }, async () => {
      await catchUp(bundler);
      return bundler.pool().map(userOpToJson);
    }),
    debug_bundler_addUserOps: method({ ops: list(operation), entryPoint }, ({ ops }) =>
      ok(() => ops.forEach((op) => bundler.addUnchecked(op))),
    ),
    debug_bundler_sendBundleNow: async () => (await bundler.bundleNow())?.transactionHash,
    debug_bundler_setBundlingMode: method({ mode: text }, ({ mode }) =>
      ok(() => bundler.configure({ mode })),
    ),
    debug_bundler_setReputation: method({ entries: list(reputation), entryPoint }, ({ entries }) =>
      ok(() => entries.forEach((entry) => bundler.setReputation(entry.address, entry))),
    ),
    debug_bundler_dumpReputation: method({ entryPoint }, () => reputationsOf(bundler)),
    debug_bundler_getStakeStatus: method({ address, entryPoint }, async (given) =>
      stakeToJson(given.address, await bundler.stake(given.address)),
    ),
    debug_bundler_setConfiguration: method({ changes: anyObject }, ({ changes }) =>
      ok(() => bundler.configure(changes)),
    ),
    debug_bundler_getConfiguration: () => bundler.config,
    debug_bundler_traceUserOperation: method({ userOpHash: hash }, ({ userOpHash }) =>
      traceOperation(bundler, userOpHash, names),
    ),
  };
}
