import * as z from 'zod';
import { toHex, type Hex } from '../base/bytes';
import { messageOf } from '../base/errors';
import { Queue } from '../base/queue';
import type { LocalState } from '../chain/embedded/local-state';
import { hash, list, optional, text } from '../options/json';
import { method } from '../rpc/params';
import { RpcError, type RpcContext, type RpcMethods, type Subscription } from '../rpc/protocol';
import type { Head } from './heads';
import type { Node } from './node';
import { bytes } from './params';
import { ReplyBudget } from './reply-budget';
import { runtimeVersion } from './runtime-version';
import { allKeys, merkleValueOf, valueHashOf, valueOf } from './storage-queries';

/** A follower that leaves more pinned is stopped, since each pin holds a state in memory. */
export const MAX_PINNED_BLOCKS = 512;
const INITIAL_BLOCKS = 10;

const CODES = { unknownBlock: -32801, noRuntime: -32802, notWaiting: -32803, duplicates: -32804 };

const QUERIES = {
  value: { field: 'value', read: valueOf, descendants: false },
  hash: { field: 'hash', read: valueHashOf, descendants: false },
  descendantsValues: { field: 'value', read: valueOf, descendants: true },
  descendantsHashes: { field: 'hash', read: valueHashOf, descendants: true },
  closestDescendantMerkleValue: {
    field: 'closestDescendantMerkleValue',
    read: merkleValueOf,
    descendants: false,
  },
};

type Query = { key: Uint8Array } & (typeof QUERIES)[keyof typeof QUERIES];
type Event = { event: string } & Record<string, unknown>;

interface Follow {
  subscription: Subscription;
  withRuntime: boolean;
  pinned: Map<Hex, Head>;
  running: Set<string>;
}

const query = z
  .object({ key: bytes, type: z.enum(Object.keys(QUERIES) as (keyof typeof QUERIES)[]) })
  .transform(({ key, type }): Query => ({ key, ...QUERIES[type] }));

async function answer(state: LocalState, queries: Query[], child?: Uint8Array): Promise<Event[]> {
  const items: unknown[] = [];
  const budget = new ReplyBudget();
  for (const { key: start, field, read, descendants } of queries) {
    for (const key of descendants ? await allKeys(state, start, child) : [start]) {
      const found = await read(state, key, child);
      await budget.spend(found, found && toHex(key));
      if (found !== null) items.push({ key: toHex(key), [field]: found });
    }
  }
  const done = { event: 'operationStorageDone' };
  return items.length > 0 ? [{ event: 'operationStorageItems', items }, done] : [done];
}

async function runtimeOf({ state }: Head): Promise<unknown> {
  const { specName, implName, specVersion, implVersion, transactionVersion, apis } =
    await runtimeVersion(state);
  const versions = { specVersion, implVersion, transactionVersion };
  return {
    type: 'valid',
    spec: { specName, implName, ...versions, apis: Object.fromEntries(apis) },
  };
}

/** Oldest first. dedot sends nothing until it has been told of a finalized block's parent. */
async function withAncestors(chain: Node['chain'], head: Head): Promise<Head[]> {
  const line = [head];
  let block = await chain.block(head.block.parentHash);
  while (block && line.length < INITIAL_BLOCKS) {
    line.unshift({ block, state: await chain.state(block.hash) });
    block = await chain.block(block.parentHash);
  }
  return line;
}

function startFollowing(
  { chain, heads }: Node,
  { subscription, withRuntime, pinned }: Follow,
): void {
  const inOrder = new Queue();
  const stop = (): void => {
    subscription.send({ event: 'stop' });
    subscription.end();
  };
  const tell = (task: () => Promise<void>): void => void inOrder.run(task).catch(stop);

  let last = heads.current;
  const first = last;
  tell(async () => {
    for (const head of await withAncestors(chain, first)) pinned.set(head.block.hash, head);
    const runtime = withRuntime ? { finalizedBlockRuntime: await runtimeOf(first) } : {};
    subscription.send({
      event: 'initialized',
      finalizedBlockHashes: [...pinned.keys()],
      ...runtime,
    });
    subscription.send({ event: 'bestBlockChanged', bestBlockHash: first.block.hash });
  });

  async function announce(head: Head, rewound: boolean): Promise<void> {
    // The protocol cannot take back a finalized block; after `stop` clients follow anew.
    if (rewound || pinned.size >= MAX_PINNED_BLOCKS) return stop();
    const { hash: blockHash, parentHash: parentBlockHash } = head.block;
    const upgraded = withRuntime && head.state.metadata !== last.state.metadata;
    const runtime = withRuntime ? { newRuntime: upgraded ? await runtimeOf(head) : null } : {};
    last = head;
    pinned.set(blockHash, head);
    subscription.send({ event: 'newBlock', blockHash, parentBlockHash, ...runtime });
    subscription.send({ event: 'bestBlockChanged', bestBlockHash: blockHash });
    subscription.send({
      event: 'finalized',
      finalizedBlockHashes: [blockHash],
      prunedBlockHashes: [],
    });
  }
  subscription.onEnd(heads.listen((head, rewound) => tell(() => announce(head, rewound))));
}

function pinnedHead({ pinned }: Follow, blockHash: Hex): Head {
  const head = pinned.get(blockHash);
  if (head) return head;
  throw new RpcError(CODES.unknownBlock, 'Invalid block hash');
}

/** The `chainHead_v1_*` group of the JSON-RPC interface specification. */
export function chainHeadMethods(node: Node): RpcMethods {
  const follows = new Map<string, Follow>();
  let operationCount = 0;

  function followOf(context: RpcContext, id: string): Follow | undefined {
    // Only the connection that follows may use it.
    return context.subscription(id) && follows.get(id);
  }

  function operate(
    context: RpcContext,
    target: { followSubscription: string; hash: Hex },
    work: (head: Head) => Promise<Event[]>,
  ): { result: string; operationId?: string } {
    const follow = followOf(context, target.followSubscription);
    if (!follow) return { result: 'limitReached' };
    const head = pinnedHead(follow, target.hash);
    const operationId = String(++operationCount);
    follow.running.add(operationId);
    async function run({ running, subscription }: Follow): Promise<void> {
      const events = await work(head).catch((error: unknown) => [
        { event: 'operationError', error: messageOf(error) },
      ]);
      if (!running.delete(operationId)) return;
      for (const event of events) subscription.send({ ...event, operationId });
    }
    context.afterReply(() => void run(follow));
    return { result: 'started', operationId };
  }

  const following = { followSubscription: text };
  const target = { ...following, hash };
  const operation = { ...following, operationId: text };
  return {
    chainHead_v1_follow: method({ withRuntime: z.boolean() }, ({ withRuntime }, context) => {
      const subscription = context.subscribe('chainHead_v1_followEvent');
      const follow: Follow = { subscription, withRuntime, pinned: new Map(), running: new Set() };
      follows.set(subscription.id, follow);
      subscription.onEnd(() => follows.delete(subscription.id));
      startFollowing(node, follow);
      return subscription.id;
    }),
    chainHead_v1_unfollow: method(following, ({ followSubscription }, context) => {
      context.unsubscribe(followSubscription);
    }),
    chainHead_v1_header: method(target, ({ followSubscription, hash }, context) => {
      const follow = followOf(context, followSubscription);
      return follow && toHex(pinnedHead(follow, hash).block.header);
    }),
    chainHead_v1_body: method(target, (params, context) =>
      operate(context, params, async ({ block }) => [
        { event: 'operationBodyDone', value: block.extrinsics.map(toHex) },
      ]),
    ),
    chainHead_v1_call: method(
      { ...target, function: text, callParameters: bytes },
      (params, context) => {
        if (followOf(context, params.followSubscription)?.withRuntime === false) {
          throw new RpcError(CODES.noRuntime, 'The subscription was started without withRuntime');
        }
        return operate(context, params, async ({ state }) => {
          const output = toHex(await state.call(params.function, params.callParameters));
          return [{ event: 'operationCallDone', output }];
        });
      },
    ),
    chainHead_v1_storage: method(
      { ...target, items: list(query), childTrie: optional(bytes) },
      (params, context) => {
        const reply = operate(context, params, ({ state }) =>
          answer(state, params.items, params.childTrie),
        );
        return reply.operationId ? { ...reply, discardedItems: 0 } : reply;
      },
    ),
    chainHead_v1_continue: method(operation, ({ followSubscription, operationId }, context) => {
      // We never pause an operation.
      if (!followOf(context, followSubscription)?.running.has(operationId)) return;
      throw new RpcError(CODES.notWaiting, 'The operation is not waiting to continue');
    }),
    chainHead_v1_stopOperation: method(
      operation,
      ({ followSubscription, operationId }, context) => {
        followOf(context, followSubscription)?.running.delete(operationId);
      },
    ),
    chainHead_v1_unpin: method(
      { ...following, hashOrHashes: z.preprocess((input) => [input].flat(), list(hash)) },
      ({ followSubscription, hashOrHashes: hashes }, context) => {
        const follow = followOf(context, followSubscription);
        if (!follow) return;
        if (new Set(hashes).size < hashes.length) {
          throw new RpcError(CODES.duplicates, 'A hash is given twice');
        }
        for (const each of hashes) pinnedHead(follow, each);
        for (const each of hashes) follow.pinned.delete(each);
      },
    ),
  };
}
