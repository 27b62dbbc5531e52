import { concat, NO_BYTES, toHex, type Hex } from '../base/bytes';
import { InputError } from '../base/errors';
import { Queue } from '../base/queue';
import type { LocalState } from '../chain/embedded/local-state';
import { count, hash, list, optional, text } from '../options/json';
import { method, unsubscribe } from '../rpc/params';
import type { RpcContext, RpcMethods } from '../rpc/protocol';
import { encodeInteger } from '../scale/primitives';
import { ScaleReader } from '../scale/reader';
import type { Node } from './node';
import { at, bytes, childTrie } from './params';
import { ReplyBudget } from './reply-budget';
import { runtimeVersion } from './runtime-version';
import { allKeys, valueHashOf, valueOf } from './storage-queries';

const MAX_PAGE = 1000;
const PROOF_KEYS_AT_ONCE = 64;
const DISPATCH_CLASSES = ['normal', 'operational', 'mandatory'];

interface ChangeSet {
  block: Hex;
  changes: [Hex, Hex | null][];
}

/** Gives, for one state after another, the values of these keys that differ from the last time. */
function changeTracker(
  keys: readonly Uint8Array[],
): (state: LocalState, budget?: ReplyBudget) => Promise<ChangeSet> {
  const distinct = byHex(keys);
  const last = new Map<Hex, Hex | null>();
  return async (state, budget = new ReplyBudget()) => {
    const changes: ChangeSet['changes'] = [];
    for (const [name, key] of distinct) {
      const value = await valueOf(state, key);
      const change: ChangeSet['changes'] = last.get(name) === value ? [] : [[name, value]];
      await budget.spend(...change.flat());
      changes.push(...change);
    }
    // Only after every read, so that a failed one loses no change.
    for (const [name, value] of changes) last.set(name, value);
    return { block: state.block.hash, changes };
  };
}

function byHex(keys: readonly Uint8Array[]): Map<Hex, Uint8Array> {
  return new Map(keys.map((key) => [toHex(key), key]));
}

async function proofOf(
  state: LocalState,
  keys: readonly Uint8Array[],
  child: Uint8Array | undefined,
): Promise<Hex[]> {
  const [proof, budget] = [new Set<Hex>(), new ReplyBudget()];
  const distinct = [...byHex(keys).values()];
  do {
    const nodes = await state.readProof(distinct.splice(0, PROOF_KEYS_AT_ONCE), child);
    const added = nodes.map(toHex).filter((node) => !proof.has(node));
    for (const node of added) proof.add(node);
    await budget.spend(...added);
  } while (distinct.length > 0);
  return [...proof];
}

const pageSize = count.refine((size) => size <= MAX_PAGE, `A page has at most ${MAX_PAGE} keys`);

/** The reads that the main trie and child tries have in common. */
function trieMethods({ chain }: Node, group: 'state' | 'childstate'): RpcMethods {
  const trie = (group === 'state' ? {} : { child: childTrie }) as { child: typeof childTrie };
  const getStorage = method({ ...trie, key: bytes, at }, async ({ child, key, at }) =>
    valueOf(await chain.state(at), key, child),
  );
  const getStorageHash = method({ ...trie, key: bytes, at }, async ({ child, key, at }) =>
    valueHashOf(await chain.state(at), key, child),
  );
  const getStorageSize = method(
    { ...trie, key: bytes, at },
    async ({ child, key, at }) => (await (await chain.state(at)).read(key, child))?.length,
  );
  const getKeysPaged = method(
    { ...trie, prefix: optional(bytes), count: pageSize, after: optional(bytes), at },
    async ({ child, prefix = NO_BYTES, count, after, at }) => {
      const state = await chain.state(at);
      return (await state.keys({ prefix, count, after, childId: child })).map(toHex);
    },
  );
  const getReadProof = method({ ...trie, keys: list(bytes), at }, async ({ child, keys, at }) => {
    const state = await chain.state(at);
    return { at: state.block.hash, proof: await proofOf(state, keys, child) };
  });
  return {
    [`${group}_getStorage`]: getStorage,
    [`${group}_getKeysPaged`]: getKeysPaged,
    [`${group}_getKeysPagedAt`]: getKeysPaged,
    [`${group}_getStorageHash`]: getStorageHash,
    [`${group}_getStorageSize`]: getStorageSize,
    [`${group}_getKeys`]: method({ ...trie, prefix: bytes, at }, async ({ child, prefix, at }) =>
      (await allKeys(await chain.state(at), prefix, child)).map(toHex),
    ),
    ...(group === 'state'
      ? {
          state_getStorageAt: getStorage,
          state_getStorageHashAt: getStorageHash,
          state_getStorageSizeAt: getStorageSize,
          state_getReadProof: getReadProof,
        }
      : { state_getChildReadProof: getReadProof }),
  };
}

function subscriptionMethods({ heads }: Node): RpcMethods {
  /** Notifies of what `look` finds in the present state and in each later one. */
  async function watch(
    context: RpcContext,
    notification: string,
    look: (state: LocalState) => Promise<unknown>,
  ): Promise<string> {
    const subscription = context.subscribe(notification);
    const inOrder = new Queue();
    const notify = (state: LocalState): Promise<void> =>
      inOrder.run(async () => {
        const found = await look(state);
        if (found !== undefined) subscription.send(found);
      });
    // A fork may fail to load a value; it is then reported with the next block.
    subscription.onEnd(heads.listen(({ state }) => void notify(state).catch(() => undefined)));
    await notify(heads.current.state);
    return subscription.id;
  }

  const subscribeVersion = method({}, (_none, context) => {
    let last: unknown;
    return watch(context, 'state_runtimeVersion', async (state) => {
      const [before, now] = [last, (last = await runtimeVersion(state))];
      return JSON.stringify(before) === JSON.stringify(now) ? undefined : now;
    });
  });
  return {
    state_subscribeStorage: method({ keys: list(bytes) }, ({ keys }, context) => {
      const changesIn = changeTracker(keys);
      return watch(context, 'state_storage', async (state) => {
        const set = await changesIn(state);
        return set.changes.length > 0 ? set : undefined;
      });
    }),
    state_subscribeRuntimeVersion: subscribeVersion,
    chain_subscribeRuntimeVersion: subscribeVersion,
    state_unsubscribeStorage: unsubscribe,
    state_unsubscribeRuntimeVersion: unsubscribe,
    chain_unsubscribeRuntimeVersion: unsubscribe,
  };
}

function paymentMethods({ chain }: Node): RpcMethods {
  async function query(api: string, extrinsic: Uint8Array, block?: Hex): Promise<ScaleReader> {
    const input = concat(extrinsic, encodeInteger(extrinsic.length, 4));
    return new ScaleReader(
      await (await chain.state(block)).call(`TransactionPaymentApi_${api}`, input),
    );
  }
  return {
    payment_queryInfo: method({ extrinsic: bytes, at }, async ({ extrinsic, at }) => {
      const info = await query('query_info', extrinsic, at);
      const weight = { ref_time: info.length(), proof_size: info.length() };
      return { weight, class: DISPATCH_CLASSES[info.byte()], partialFee: info.unsigned(16) };
    }),
    payment_queryFeeDetails: method({ extrinsic: bytes, at }, async ({ extrinsic, at }) => {
      const details = await query('query_fee_details', extrinsic, at);
      if (details.byte() === 0) return { inclusionFee: null };
      const fee = (): string => `0x${details.unsigned(16).toString(16)}`;
      return { inclusionFee: { baseFee: fee(), lenFee: fee(), adjustedWeightFee: fee() } };
    }),
  };
}

/** The legacy `state_*`, `childstate_*` and `payment_*` methods. */
export function stateMethods(node: Node): RpcMethods {
  const { chain } = node;
  const call = method({ name: text, input: bytes, at }, async ({ name, input, at }) =>
    toHex(await (await chain.state(at)).call(name, input)),
  );
  const getVersion = method({ at }, async ({ at }) => runtimeVersion(await chain.state(at)));
  return {
    ...trieMethods(node, 'state'),
    ...trieMethods(node, 'childstate'),
    ...subscriptionMethods(node),
    ...paymentMethods(node),
    state_call: call,
    state_callAt: call,
    state_getRuntimeVersion: getVersion,
    chain_getRuntimeVersion: getVersion,
    state_getMetadata: method({ at }, async ({ at }) =>
      toHex((await chain.state(at)).metadata.bytes),
    ),
    state_getPairs: method({ prefix: bytes, at }, async ({ prefix, at }) => {
      const state = await chain.state(at);
      return (await changeTracker(await allKeys(state, prefix))(state)).changes;
    }),
    state_queryStorageAt: method({ keys: list(bytes), at }, async ({ keys, at }) => [
      await changeTracker(keys)(await chain.state(at)),
    ]),
    state_queryStorage: method(
      { keys: list(bytes), from: hash, to: at },
      async ({ keys, from, to }) => {
        const [first, last] = [await chain.state(from), await chain.state(to)];
        if (first.block.number > last.block.number) throw new InputError('"from" is after "to"');
        const changesIn = changeTracker(keys);
        const sets: ChangeSet[] = [];
        const budget = new ReplyBudget();
        for (let { number } = first.block; number <= last.block.number; number++) {
          sets.push(await changesIn(await chain.state((await chain.block(number))?.hash), budget));
        }
        return sets.filter(({ changes }) => changes.length > 0);
      },
    ),
    childstate_getStorageEntries: method(
      { child: childTrie, keys: list(bytes), at },
      async ({ child, keys, at }) => {
        const state = await chain.state(at);
        const values: (Hex | null)[] = [];
        const budget = new ReplyBudget();
        for (const key of keys) {
          const value = await valueOf(state, key, child);
          await budget.spend(value);
          values.push(value);
        }
        return values;
      },
    ),
  };
}
