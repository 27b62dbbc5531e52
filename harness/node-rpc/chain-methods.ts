import * as z from 'zod';
import { toHex, type Hex } from '../base/bytes';
import { packageFile } from '../base/package-files';
import { ss58Prefix } from '../chain/accounts';
import { headerToJson } from '../chain/node-json';
import { address, count, fromJson, list, optional } from '../options/json';
import { option } from '../options/options';
import { method, unsubscribe } from '../rpc/params';
import type { RpcMethod, RpcMethods } from '../rpc/protocol';
import type { Node } from './node';
import { at } from './params';
import { ReplyBudget } from './reply-budget';

const CHAIN_NAME = 'Development';

const [one, many] = [optional(count), list(count)];
const blockNumbers = option(z.unknown, (input) =>
  Array.isArray(input) ? fromJson(many, input) : fromJson(one, input),
);

/** The legacy `chain_*` methods. */
export function chainMethods({ chain, heads }: Node): RpcMethods {
  async function blockHash(number: number | undefined): Promise<Hex | undefined> {
    if (number === undefined) return chain.head.hash;
    // Clients need this one long after the block has left the history.
    return number === 0 ? chain.genesisHash : (await chain.block(number))?.hash;
  }
  async function blockHashes(numbers: readonly number[]): Promise<(Hex | null)[]> {
    const hashes: (Hex | null)[] = [];
    const budget = new ReplyBudget();
    for (const number of numbers) {
      const found = (await blockHash(number)) ?? null;
      await budget.spend(found);
      hashes.push(found);
    }
    return hashes;
  }
  const getBlockHash = method({ number: blockNumbers }, ({ number }) =>
    Array.isArray(number) ? blockHashes(number) : blockHash(number),
  );

  const subscribeHeads =
    (notification: string): RpcMethod =>
    (_params, context) => {
      const subscription = context.subscribe(notification);
      subscription.send(headerToJson(heads.current.block.header));
      subscription.onEnd(
        heads.listen(({ block }) => subscription.send(headerToJson(block.header))),
      );
      return subscription.id;
    };

  return {
    chain_getBlockHash: getBlockHash,
    chain_getHead: getBlockHash,
    chain_getFinalizedHead: () => chain.head.hash,
    chain_getFinalisedHead: () => chain.head.hash,
    chain_getHeader: method({ hash: at }, async ({ hash = chain.head.hash }) => {
      const block = await chain.block(hash);
      return block && headerToJson(block.header);
    }),
    chain_getBlock: method({ hash: at }, async ({ hash = chain.head.hash }) => {
      const block = await chain.block(hash);
      if (!block) return undefined;
      const json = { header: headerToJson(block.header), extrinsics: block.extrinsics.map(toHex) };
      return { block: json, justifications: null };
    }),
    chain_subscribeNewHeads: subscribeHeads('chain_newHead'),
    chain_subscribeNewHead: subscribeHeads('chain_newHead'),
    subscribe_newHead: subscribeHeads('chain_newHead'),
    chain_subscribeAllHeads: subscribeHeads('chain_allHead'),
    chain_subscribeFinalizedHeads: subscribeHeads('chain_finalizedHead'),
    chain_subscribeFinalisedHeads: subscribeHeads('chain_finalizedHead'),
    chain_unsubscribeNewHeads: unsubscribe,
    chain_unsubscribeNewHead: unsubscribe,
    unsubscribe_newHead: unsubscribe,
    chain_unsubscribeAllHeads: unsubscribe,
    chain_unsubscribeFinalizedHeads: unsubscribe,
    chain_unsubscribeFinalisedHeads: unsubscribe,
  };
}

/** `system_*` and `chainSpec_v1_*`. */
export function systemMethods({ chain, pool }: Node): RpcMethods {
  const properties = async (): Promise<object> => ({
    ss58Format: ss58Prefix((await chain.state()).metadata),
    tokenDecimals: chain.properties.decimals,
    tokenSymbol: chain.properties.symbol,
  });
  const nextIndex = method({ account: address }, async ({ account }) =>
    Number(await pool.nextNonce(account)),
  );
  return {
    system_name: () => 'aa-devnet',
    system_version: () => (require(packageFile('package.json')) as { version: string }).version,
    system_chain: () => CHAIN_NAME,
    system_chainType: () => 'Development',
    system_properties: properties,
    system_health: () => ({ peers: 0, isSyncing: false, shouldHavePeers: false }),
    system_peers: () => [],
    system_localListenAddresses: () => [],
    system_nodeRoles: () => ['Authority'],
    system_syncState: () => {
      const { number } = chain.head;
      return { startingBlock: 0, currentBlock: number, highestBlock: number };
    },
    system_accountNextIndex: nextIndex,
    account_nextIndex: nextIndex,
    chainSpec_v1_chainName: () => CHAIN_NAME,
    chainSpec_v1_genesisHash: () => chain.genesisHash,
    chainSpec_v1_properties: properties,
  };
}
