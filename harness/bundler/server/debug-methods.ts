import { userOpToJson } from '../../protocol/operation-json';
import { count, hash, list, method, optional, text, type Param } from '../../rpc/params';
import type { RpcMethods } from '../../rpc/protocol';
import type { TraceNames } from '../../trace/decode-trace';
import type { Bundler } from '../bundler';
import type { ReputationEntry } from '../reputation';
import { traceOperation } from '../trace-operation';
import { stakeToJson } from './json';
import { address, entryPointOf, field, object, operation } from './params';
import { catchUp, reputationsOf } from './queries';

const reputation: Param<Omit<ReputationEntry, 'status'>> = (input) => {
  // A dump can be sent back as it is.
  const entry = object(input, ['address', 'opsSeen', 'opsIncluded', 'status']);
  return {
    address: field(entry, 'address', address),
    opsSeen: field(entry, 'opsSeen', count),
    opsIncluded: field(entry, 'opsIncluded', count),
  };
};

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
    debug_bundler_setConfiguration: method({ changes: (input) => object(input) }, ({ changes }) =>
      ok(() => bundler.configure(changes)),
    ),
    debug_bundler_getConfiguration: () => bundler.config,
    debug_bundler_traceUserOperation: method({ userOpHash: hash }, ({ userOpHash }) =>
      traceOperation(bundler, userOpHash, names),
    ),
  };
}
