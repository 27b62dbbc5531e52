import { once } from 'node:events';
import jsonrpc from '@polkadot/types/interfaces/jsonrpc';
import fc from 'fast-check';
import { WebSocket } from 'ws';
import { fromHex, toHex } from '../../harness/base/bytes';
import { blake2_256 } from '../../harness/base/hash';
import { devKey } from '../../harness/base/keys';
import { balanceOf, nonceOf } from '../../harness/chain/accounts';
import { ENDOWMENT } from '../../harness/chain/embedded/genesis';
import { decodeHeader, hashOf } from '../../harness/chain/header';
import { storageKey, storagePrefix } from '../../harness/chain/storage';
import { readContractInfo } from '../../harness/contract/contract-state';
import { CHILD_PREFIX } from '../../harness/executor/key';
import { MAX_PINNED_BLOCKS } from '../../harness/node-rpc/chain-head-methods';
import { alice, bob, closing, deployCounter, servedChain, signedTransfer, until } from './helpers';

const keep = closing();
const ACCOUNTS = toHex(storagePrefix('System', 'Account'));
const NUMBER = toHex(storagePrefix('System', 'Number'));
let node;
beforeEach(async () => (node = keep(await servedChain({ history: 8 }))));

const balance = async (key) => balanceOf(await node.chain.state(), key.address);

describe('the pool', () => {
  test('mines nonces in order, whatever order they came in', async () => {
    for (const nonce of [2, 1])
      await node.rpc('author_submitExtrinsic', await signedTransfer(node.chain, nonce));
    expect(node.chain.head.number).toBe(0);
    expect(await node.rpc('system_accountNextIndex', alice.address)).toBe(0);
    // The gap is filled from inside the process, as the bundler would.
    await node.chain.submit(fromHex(await signedTransfer(node.chain, 0)));
    await until(() => node.chain.head.number === 3);
    expect(await balance(bob)).toBe(ENDOWMENT + 3000n);
    expect(await node.rpc('author_pendingExtrinsics')).toEqual([]);
  });

  test("refuses with a node's codes", async () => {
    const waiting = await signedTransfer(node.chain, 5);
    const submit = (extrinsic) =>
      node.rpc('author_submitExtrinsic', extrinsic).catch((error) => error);
    expect(await submit(waiting)).toBe(hashOf(fromHex(waiting)));
    expect((await submit(waiting)).code).toBe(1013);
    expect((await submit(await signedTransfer(node.chain, 5, 999n))).code).toBe(1014);
    expect((await submit('0x0102')).code).toBe(1001);
    expect(await submit(await signedTransfer(node.chain, 0, 1n, devKey('pauper')))).toMatchObject({
      code: 1010,
      data: expect.stringContaining('Inability to pay'),
    });
    expect(await node.rpc('author_removeExtrinsic', [{ extrinsic: waiting }])).toHaveLength(1);
  });

  test('in Manual mode waits for dev_newBlock, which mines all at once', async () => {
    await node.rpc('dev_setBlockBuildMode', 'Manual');
    await node.rpc('transaction_v1_broadcast', await signedTransfer(node.chain, 0));
    const events = await node.subscribe(
      'transactionWatch_v1_submitAndWatch',
      await signedTransfer(node.chain, 1),
    );
    expect(await node.rpc('system_accountNextIndex', alice.address)).toBe(2);
    expect(node.chain.head.number).toBe(0);
    const block = { hash: await node.rpc('dev_newBlock'), index: 2 };
    expect(events).toEqual([
      { event: 'validated' },
      { event: 'bestChainBlockIncluded', block },
      { event: 'finalized', block },
    ]);
  });

  test('tells a watcher why its transaction is invalid', async () => {
    const events = await node.subscribe('transactionWatch_v1_submitAndWatch', '0x00');
    await until(() => events.length > 0);
    expect(events).toEqual([
      { event: 'invalid', error: expect.stringContaining('invalid format') },
    ]);
  });
});

describe('dev methods', () => {
  test('make blocks, and go back to one', async () => {
    await node.rpc('dev_newBlock', { count: 2 });
    await node.rpc('dev_newBlock', { to: 5 });
    await node.rpc('dev_newBlock', { transactions: [await signedTransfer(node.chain, 0)] });
    expect([node.chain.head.number, await balance(bob)]).toEqual([6, ENDOWMENT + 1000n]);
    const heads = await node.subscribe('chain_subscribeNewHeads');
    await node.rpc('dev_setHead', -1);
    expect(await node.rpc('dev_setHead', 2)).toBe(node.chain.head.hash);
    expect([node.chain.head.number, await balance(bob)]).toEqual([2, ENDOWMENT]);
    await until(() => heads.length === 3);
    expect(heads.map(({ number }) => number)).toEqual(['0x6', '0x5', '0x2']);
  });

  test('move the clock both ways', async () => {
    const date = Date.UTC(2031, 0, 1);
    expect(await node.rpc('dev_timeTravel', '2031-01-01T00:00:00Z')).toBe(date);
    expect(await node.rpc('dev_advanceTime', '2h')).toBe(date + 7_200_000);
    await node.rpc('dev_timeTravel', date);
    expect(node.chain.head.timestamp).toBe(date);
  });

  test('set storage in both of the forms that Chopsticks takes', async () => {
    const zoe = devKey('zoe');
    const account = [[zoe.address], { providers: 1, data: { free: '5000000000000' } }];
    await node.rpc('dev_setStorage', { system: { account: [account] } });
    expect(await balance(zoe)).toBe(5_000_000_000_000n);
    await node.rpc('dev_setBalance', zoe.address, '7 UNIT');
    expect(await balance(zoe)).toBe(7_000_000_000_000n);
    await node.rpc('dev_setStorage', [['0x1234', '0x56']]);
    expect(await node.rpc('state_getStorage', '0x1234')).toBe('0x56');
    await node.rpc('dev_setStorage', { System: { $removePrefix: ['Account'] } });
    expect(await node.rpc('state_getKeys', ACCOUNTS)).toEqual([]);
    await expect(node.rpc('dev_setStorage', { System: { Acount: [] } })).rejects.toMatchObject({
      code: -32602,
      data: { hint: 'Did you mean "Account"?' },
    });
  });

  test('restore a snapshot any number of times', async () => {
    const id = await node.rpc('dev_snapshot');
    for (let round = 0; round < 2; round++) {
      await node.rpc('author_submitExtrinsic', await signedTransfer(node.chain, 0));
      expect(await node.rpc('dev_restore', id)).toBe(node.chain.genesisHash);
      expect(await nonceOf(await node.chain.state(), alice.address)).toBe(0n);
    }
    await expect(node.rpc('dev_restore', 99)).rejects.toThrow('no snapshot 99');
  });
});

describe('state', () => {
  test('pages keys, and reads child tries', async () => {
    const all = await node.rpc('state_getKeys', ACCOUNTS);
    expect(await node.rpc('state_getKeysPaged', ACCOUNTS, 5, all[3])).toEqual(all.slice(4, 9));

    const counter = await deployCounter(node.chain);
    const { trieId } = await readContractInfo(await node.chain.state(), counter.address);
    const child = `0x${CHILD_PREFIX}${toHex(trieId).slice(2)}`;
    const [key] = await node.rpc('childstate_getKeys', child, '0x');
    await counter.add(node.chain, 3);
    const value = await node.rpc('childstate_getStorage', child, key);
    expect(value).toMatch(/^0x03(00)+$/);
    expect(await node.rpc('childstate_getStorageHash', child, key)).toBe(
      toHex(blake2_256(fromHex(value))),
    );
  });

  test('lists changes over a range of blocks', async () => {
    const key = toHex(
      storageKey((await node.chain.state()).metadata, 'System.Account', [bob.address]),
    );
    await node.rpc('dev_newBlock');
    await node.rpc('author_submitExtrinsic', await signedTransfer(node.chain, 0));
    const sets = await node.rpc('state_queryStorage', [key], node.chain.genesisHash);
    expect(sets.map(({ block }) => block)).toEqual([node.chain.genesisHash, node.chain.head.hash]);
  });

  test('forgets old blocks, but not the genesis hash', async () => {
    const first = await node.rpc('dev_newBlock');
    await node.rpc('dev_newBlock', { count: 16 });
    expect(await node.rpc('chain_getHeader', first)).toBeNull();
    await expect(node.rpc('state_getStorage', NUMBER, first)).rejects.toThrow(
      'older than the last 8',
    );
    expect(await node.rpc('chain_getBlockHash', 0)).toBe(node.chain.genesisHash);
  });

  test('answers any parameters with a result or a proper error, and stays up', async () => {
    const { methods } = await node.rpc('rpc_methods');
    const usable = methods.filter((name) => !/^dev_(newBlock|timeTravel|advanceTime)/.test(name));
    const param = fc.oneof(
      fc.jsonValue({ maxDepth: 2 }),
      fc.constantFrom('0x', '0x00', NUMBER, node.chain.genesisHash),
    );
    const property = fc.asyncProperty(
      fc.constantFrom(...usable),
      fc.array(param, { maxLength: 4 }),
      (name, params) =>
        node.rpc(name, ...params).then(
          () => {},
          (error) => expect([error.code, error.message]).not.toContain(-32603),
        ),
    );
    await fc.assert(property, { seed: 4, numRuns: 600 });
    await expect(node.rpc('no_suchMethod')).rejects.toMatchObject({ code: -32601 });
  });
});

describe('chainHead', () => {
  async function follow(withRuntime) {
    const socket = keep(new WebSocket(node.url));
    const messages = [];
    socket.on('message', (data) => messages.push(JSON.parse(String(data))));
    await once(socket, 'open');
    let id = 0;
    const send = async (name, params) => {
      const mine = ++id;
      socket.send(
        JSON.stringify({ jsonrpc: '2.0', id: mine, method: `chainHead_v1_${name}`, params }),
      );
      await until(() => messages.some((message) => message.id === mine));
      const reply = messages.find((message) => message.id === mine);
      return reply.error ?? reply.result;
    };
    const subscription = await send('follow', [withRuntime]);
    const events = () => messages.flatMap(({ params }) => params?.result ?? []);
    const ask = (name, ...params) => send(name, [subscription, ...params]);
    async function storage(hash, key, type) {
      const { operationId } = await ask('storage', hash, [{ key, type }]);
      const own = () => events().filter((event) => event.operationId === operationId);
      await until(() => own().some(({ event }) => event === 'operationStorageDone'));
      return own().flatMap(({ items = [] }) => items);
    }
    return { events, ask, storage };
  }

  test('keeps a block readable for as long as it is pinned', async () => {
    const { events, ask, storage } = await follow(false);
    const first = await node.rpc('dev_newBlock');
    await node.rpc('dev_newBlock', { count: 16 });
    expect(await storage(first, NUMBER, 'value')).toEqual([{ key: NUMBER, value: '0x01000000' }]);
    expect(
      events()
        .slice(0, 5)
        .map(({ event }) => event),
    ).toEqual(['initialized', 'bestBlockChanged', 'newBlock', 'bestBlockChanged', 'finalized']);
    expect(hashOf(fromHex(await ask('header', first)))).toBe(first);
    expect((await ask('call', first, 'Core_version', '0x')).code).toBe(-32802);
    expect((await ask('unpin', [first, first])).code).toBe(-32804);
    expect(await ask('unpin', first)).toBeNull();
    expect((await ask('header', first)).code).toBe(-32801);
  });

  test('gives Merkle values that change only with what is below them', async () => {
    const { storage } = await follow(true);
    const merkle = async (key) =>
      (await storage(node.chain.head.hash, key, 'closestDescendantMerkleValue'))[0]
        ?.closestDescendantMerkleValue;
    expect(await merkle('0x')).toBe(decodeHeader(node.chain.head.header).stateRoot);
    expect(await merkle('0x1234')).toBeUndefined();
    const before = await merkle(ACCOUNTS);
    await node.rpc('dev_newBlock');
    expect(await merkle(ACCOUNTS)).toBe(before);
    await node.rpc('author_submitExtrinsic', await signedTransfer(node.chain, 0));
    expect(await merkle(ACCOUNTS)).not.toBe(before);
  });

  test.each([
    [
      'the chain is rewound',
      async () => (await node.rpc('dev_newBlock'), node.rpc('dev_setHead', -1)),
    ],
    ['too much is pinned', () => node.rpc('dev_newBlock', { count: MAX_PINNED_BLOCKS })],
  ])('stops when %s', async (_when, cause) => {
    const { events, ask } = await follow(true);
    await cause();
    await until(() => events().at(-1)?.event === 'stop');
    expect(await ask('body', node.chain.head.hash)).toEqual({ result: 'limitReached' });
  });
});

describe('what a node also serves, and what it would not', () => {
  const CODE = toHex(Buffer.from(':code'));

  test.each([
    ['state_getStorageAt', 'state_getStorage'],
    ['state_getStorageHashAt', 'state_getStorageHash'],
    ['state_getStorageSizeAt', 'state_getStorageSize'],
  ])('%s is %s', async (alias, name) => {
    const { hash } = await node.chain.mine();
    await node.chain.mine();
    const expected = await node.rpc(name, NUMBER, hash);
    expect([expected, await node.rpc(alias, NUMBER, hash)]).toEqual([expect.anything(), expected]);
  });

  test('every alias that @polkadot/api knows of a method that we serve is served', async () => {
    const { methods } = await node.rpc('rpc_methods');
    const aliases = Object.values(jsonrpc)
      .flatMap((section) => Object.values(section))
      .filter((each) => methods.includes(each.jsonrpc))
      .flatMap(({ alias = [] }) => alias);
    expect(aliases).toContain('state_getStorageHashAt');
    const missing = aliases.filter((alias) => !methods.includes(alias));
    expect(missing).toEqual([]);
  });

  test('one call cannot ask for more than a reply holds', async () => {
    const [first] = await node.rpc('state_queryStorageAt', Array(500).fill(CODE));
    expect(first.changes).toHaveLength(1);
    const child = `0x${CHILD_PREFIX}01`;
    const write = {
      key: fromHex('0x02'),
      value: new Uint8Array(2 ** 20),
      childId: fromHex('0x01'),
    };
    await node.chain.cheats.write([write]);
    await expect(
      node.rpc('childstate_getStorageEntries', child, Array(500).fill('0x02')),
    ).rejects.toMatchObject({ code: -32005 });
  });
});
