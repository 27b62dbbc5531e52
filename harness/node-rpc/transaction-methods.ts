import { setTimeout as sleep } from 'node:timers/promises';
import { toHex } from '../base/bytes';
import { InputError, messageOf } from '../base/errors';
import { isMapping } from '../base/mapping';
import { hashOf } from '../chain/header';
import { Recent } from '../chain/recent';
import { fromJson, hash, list, scalar, text } from '../options/json';
import { method, unsubscribe } from '../rpc/params';
import { RpcError, type RpcContext, type RpcMethods, type Subscription } from '../rpc/protocol';
import type { Node } from './node';
import { at, bytes } from './params';
import { MAX_POOLED, type PoolStatus } from './pool';

type Reporter = (status: PoolStatus) => void;

const TICK = 50;
const QUIET_TICKS = 4;
/** A real node's delay, for a client that shows no interest in the block. */
const IDLE_CLIENT_TICKS = 20;
const MAX_TICKS = 60;

/**
 * Waits until a client has fetched what it wants of a block. @polkadot/api looks up the events of
 * `inBlock` before it tells its user, and drops that status if `finalized` arrives meanwhile.
 */
async function untilQuiet(context: RpcContext): Promise<void> {
  const { calls: atFirst } = context.activity();
  for (let tick = 0, quiet = 0, seen = atFirst; tick < MAX_TICKS; tick++) {
    await sleep(TICK, undefined, { ref: false });
    const { calls, pending } = context.activity();
    quiet = calls === seen && pending === 0 ? quiet + 1 : 0;
    seen = calls;
    if (quiet >= (calls === atFirst ? IDLE_CLIENT_TICKS : QUIET_TICKS)) return;
  }
}

function legacyReporter(subscription: Subscription, context: RpcContext): Reporter {
  const finish = (event: unknown): void => {
    subscription.send(event);
    subscription.end();
  };
  return (status) => {
    if (status.is === 'usurped') return finish({ usurped: status.by });
    if (status.is === 'invalid') return finish('invalid');
    if (status.is !== 'mined') return subscription.send(status.is);
    subscription.send({ inBlock: status.blockHash });
    void untilQuiet(context).then(() => finish({ finalized: status.blockHash }));
  };
}

function watchEvents(status: PoolStatus): unknown[] {
  if (status.is === 'invalid') return [{ event: 'invalid', error: status.reason }];
  if (status.is === 'usurped')
    return [{ event: 'invalid', error: `It was replaced by ${status.by}` }];
  if (status.is !== 'mined') return [{ event: 'validated' }];
  const block = { hash: status.blockHash, index: status.index };
  return ['bestChainBlockIncluded', 'finalized'].map((event) => ({ event, block }));
}

function watchReporter(subscription: Subscription): Reporter {
  return (status) => {
    for (const event of watchEvents(status)) subscription.send(event);
    if (status.is !== 'ready' && status.is !== 'future') subscription.end();
  };
}

const hashOrExtrinsic = scalar('{ hash } or { extrinsic }', (input) => {
  if (!isMapping(input)) return undefined;
  return 'hash' in input ? fromJson(hash, input.hash) : hashOf(fromJson(bytes, input.extrinsic));
});

/** `author_*`, `transaction_v1_*` and `transactionWatch_v1_*`. */
export function transactionMethods({ chain, pool }: Node): RpcMethods {
  const drainSoon = (): void => void pool.drain().catch(() => undefined);
  const broadcasts = new Recent<string, { isStopped: boolean }>(16 * MAX_POOLED);
  let broadcastCount = 0;
  const dryRun = method({ extrinsic: bytes, at }, async ({ extrinsic, at }) =>
    toHex(await (await chain.state(at)).call('BlockBuilder_apply_extrinsic', extrinsic)),
  );

  return {
    author_submitExtrinsic: method({ extrinsic: bytes }, async ({ extrinsic }) => {
      const added = await pool.add(extrinsic);
      await pool.drain();
      return added;
    }),
    author_submitAndWatchExtrinsic: method({ extrinsic: bytes }, async ({ extrinsic }, context) => {
      const subscription = context.subscribe('author_extrinsicUpdate');
      await pool.add(extrinsic, legacyReporter(subscription, context));
      context.afterReply(drainSoon);
      return subscription.id;
    }),
    author_unwatchExtrinsic: unsubscribe,
    author_pendingExtrinsics: () => pool.extrinsics.map(toHex),
    author_removeExtrinsic: method({ extrinsics: list(hashOrExtrinsic) }, ({ extrinsics }) =>
      extrinsics.filter((each) => pool.remove(each)),
    ),
    system_dryRun: dryRun,
    system_dryRunAt: dryRun,

    transaction_v1_broadcast: method({ transaction: bytes }, async ({ transaction }, context) => {
      // The specification gives this method no way to say that a transaction is invalid.
      await pool.add(transaction).catch(() => undefined);
      context.afterReply(drainSoon);
      const id = `broadcast-${++broadcastCount}`;
      broadcasts.set(id, { isStopped: false });
      return id;
    }),
    transaction_v1_stop: method({ operationId: text }, ({ operationId }) => {
      const broadcast = broadcasts.get(operationId);
      if (!broadcast || broadcast.isStopped) throw new InputError('Invalid operation id');
      broadcast.isStopped = true;
    }),
    transactionWatch_v1_submitAndWatch: method(
      { transaction: bytes },
      async ({ transaction }, context) => {
        const subscription = context.subscribe('transactionWatch_v1_watchEvent');
        const report = watchReporter(subscription);
        await pool.add(transaction, report).catch((error: unknown) => {
          const detail =
            error instanceof RpcError && typeof error.data === 'string' ? `: ${error.data}` : '';
          report({ is: 'invalid', reason: messageOf(error) + detail });
        });
        context.afterReply(drainSoon);
        return subscription.id;
      },
    ),
    transactionWatch_v1_unwatch: unsubscribe,
  };
}
