import * as z from 'zod';
import { parseInteger } from '../base/amount';
import type { Hex } from '../base/bytes';
import { parseDuration } from '../base/duration';
import { InputError } from '../base/errors';
import { balanceWrites } from '../chain/accounts';
import { MAX_BLOCKS_AT_ONCE } from '../chain/embedded/embedded-chain';
import { storageWrite } from '../chain/storage';
import { address, count, fromJson, hash, list, optional, scalar } from '../options/json';
import { expected, option } from '../options/options';
import { method } from '../rpc/params';
import type { RpcMethods } from '../rpc/protocol';
import type { Node } from './node';
import { at, bytes } from './params';
import { BUILD_MODES } from './pool';
import { storageWritesOf } from './storage-values';

/** Each holds the history of its moment, so the oldest is forgotten beyond this many. */
const MAX_SNAPSHOTS = 256;

const newBlockOptions = z.strictObject({
  count: optional(count),
  to: optional(count),
  transactions: optional(list(bytes)),
  dmp: optional(list(z.strictObject({ sentAt: optional(count), msg: bytes }))),
});

const buildMode = scalar(BUILD_MODES.join(' or '), (input) =>
  BUILD_MODES.find((name, position) => name === input || position === input),
);

const moment = scalar('a date after 1970, or its milliseconds', (input) => {
  const timestamp = typeof input === 'string' ? Date.parse(input) : fromJson(count, input);
  return timestamp > 0 ? timestamp : undefined;
});

const numberOrHash = option(z.unknown, (input) =>
  Number.isSafeInteger(input) ? (input as number) : fromJson(hash, input),
);

const duration = option(z.unknown, (input) =>
  fromJson(count, typeof input === 'string' ? parseDuration(input) : input),
);

function blockMethods({ chain, pool, sendDown }: Node): RpcMethods {
  async function rewind(target: Hex | number): Promise<Hex> {
    const isRelative = typeof target === 'number' && target <= 0;
    const block = await chain.block(isRelative ? chain.head.number + target : target);
    if (!block) throw new InputError(`Block ${target} is not in the history`);
    await chain.rewind(block.hash);
    return block.hash;
  }
  return {
    dev_newBlock: method({ options: optional(newBlockOptions) }, async ({ options = {} }) => {
      const { to, transactions, dmp = [] } = options;
      if (dmp.length > 0) {
        if (!sendDown) throw new InputError('"dmp" needs a devnet with "chains"');
        await sendDown(dmp.map(({ msg }) => msg));
      }
      const total = Math.max(1, (to === undefined ? options.count : to - chain.head.number) ?? 1);
      if (total > MAX_BLOCKS_AT_ONCE) throw expected(`at most ${MAX_BLOCKS_AT_ONCE} blocks`, total);
      let block = await (transactions
        ? chain.mine({ extrinsics: transactions })
        : pool.mineBlock());
      for (let mined = 1; mined < total; mined++) block = await pool.mineBlock();
      return block.hash;
    }),
    dev_setBlockBuildMode: method({ mode: buildMode }, async ({ mode }) => {
      pool.mode = mode;
      await pool.drain();
    }),
    dev_setHead: method({ block: numberOrHash }, ({ block }) => rewind(block)),
  };
}

function timeMethods({ chain }: Node): RpcMethods {
  return {
    dev_timeTravel: method({ date: moment }, async ({ date }) => {
      const { metadata, block, minimumBlockTime } = await chain.state();
      // The runtime refuses a block from the past, so there we overwrite its clock.
      const overwrite = storageWrite(metadata, { name: 'Timestamp.Now', value: date });
      const isAhead = date >= block.timestamp + minimumBlockTime;
      await chain.mine(isAhead ? { timestamp: date } : { writes: [overwrite] });
      return date;
    }),
    dev_advanceTime: method({ duration }, async ({ duration }) => {
      await chain.clock.advanceTime(duration);
      return chain.head.timestamp;
    }),
  };
}

function storageMethods({ chain }: Node): RpcMethods {
  return {
    dev_setStorage: method({ values: z.unknown(), at }, async ({ values, at }) => {
      const state = await chain.state();
      if (at !== undefined && at !== state.block.hash) {
        throw new InputError('Only the latest block can be built on', {
          hint: 'Go back with dev_setHead first.',
        });
      }
      return (await chain.mine({ writes: await storageWritesOf(state, values) })).hash;
    }),
    dev_setBalance: method(
      { account: address, free: option(z.unknown, parseInteger) },
      async ({ account, free }) => {
        const writes = await balanceWrites(await chain.state(), account, free);
        return (await chain.mine({ writes })).hash;
      },
    ),
  };
}

function snapshotMethods(node: Node): RpcMethods {
  const restorers = new Map<number, () => Promise<void>>();
  let lastId = 0;
  return {
    dev_snapshot: async () => {
      const restore = await node.snapshot();
      restorers.set(++lastId, restore);
      restorers.delete(lastId - MAX_SNAPSHOTS);
      return lastId;
    },
    dev_restore: method({ id: count }, async ({ id }) => {
      const restore = restorers.get(id);
      if (!restore)
        throw new InputError(`There is no snapshot ${id} among the last ${MAX_SNAPSHOTS}`);
      await restore();
      return node.chain.head.hash;
    }),
  };
}

/** Cheat codes, under Chopsticks' names and arguments where it has them. */
export function devMethods(node: Node): RpcMethods {
  return {
    ...blockMethods(node),
    ...timeMethods(node),
    ...storageMethods(node),
    ...snapshotMethods(node),
  };
}
