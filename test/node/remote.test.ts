// The remote chain and forks, against an embedded chain that is served as a node.

import { once } from 'node:events';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { WebSocketServer } from 'ws';
import { fromHex } from '../../harness/base/bytes';
import { cacheFile } from '../../harness/base/cache-files';
import { EnvironmentError, InputError } from '../../harness/base/errors';
import { devKey } from '../../harness/base/keys';
import { balanceOf } from '../../harness/chain/accounts';
import { ENDOWMENT } from '../../harness/chain/embedded/genesis';
import { forkChain } from '../../harness/chain/fork/fork';
import { RemoteChain } from '../../harness/chain/remote/remote-chain';
import { openChain } from '../../harness/launch/open-chain';
import { startRpcServer } from '../../harness/rpc/server';
import {
  bob,
  closing,
  deployCounter,
  relayTo,
  servedChain,
  signedTransfer,
  until,
} from './helpers';

const keep = closing();
let node;
let relay;
beforeEach(async () => {
  const cache = (process.env.XDG_CACHE_HOME = mkdtempSync(join(tmpdir(), 'aa-devnet-cache-')));
  keep({ close: () => rmSync(cache, { recursive: true }) });
  node = keep(await servedChain());
  relay = keep(await relayTo(node.port));
});

describe('a remote chain', () => {
  test('mines calls, and replays them in a fork with the same figures', async () => {
    const remote = keep(await openChain({ backend: node.url }));
    expect([remote.snapshots, remote.clock, remote.cheats]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
    const counter = await deployCounter(remote);
    const mined = await counter.add(remote, 5);
    expect(await counter.get(await remote.state())).toBe(5n);
    expect(await counter.get(await remote.sandbox({ before: mined.receipt.ref }))).toBe(0n);
    const [there, here] = await Promise.all(
      [remote, node.chain].map((chain) => chain.sandbox({ dispatchOf: mined.receipt.ref })),
    );
    expect(there.storage.rootHash()).toEqual(here.storage.rootHash());
    expect(await remote.block(2)).toEqual(await node.chain.block(2));
    expect(await remote.block(3)).toBeUndefined();
  });

  test('gives the same reasons as the embedded chain for refusing an extrinsic', async () => {
    const remote = keep(await RemoteChain.connect(node.url));
    const submit = async (...args) => remote.submit(fromHex(await signedTransfer(remote, ...args)));
    await submit(0);
    await expect(submit(0, 7n)).rejects.toMatchObject({ reason: 'Stale' });
    await expect(submit(0, 7n, devKey('pauper'))).rejects.toMatchObject({ reason: 'Payment' });
    await expect(remote.submit(Uint8Array.of(4, 1))).rejects.toMatchObject({
      reason: 'Undecodable',
    });
  });

  test('tells of the blocks that it missed while it was cut off, and of those after a rewind', async () => {
    const remote = keep(await RemoteChain.connect(relay.url));
    const numbers = [];
    remote.onBlock(({ number }) => numbers.push(number));
    relay.cut();
    await node.chain.clock.advanceBlocks(3);
    relay.mend();
    await until(() => numbers.length === 3);
    await node.rpc('dev_setHead', 1);
    await node.chain.clock.advanceTime(5000);
    await until(() => numbers.length === 4);
    expect(numbers).toEqual([1, 2, 3, 2]);
  });

  test.each(['before', 'after'])(
    'mines an extrinsic once if the line drops %s it arrives',
    async (when) => {
      const remote = keep(await RemoteChain.connect(relay.url));
      const extrinsic = fromHex(await signedTransfer(remote, 0));
      if (when === 'before') relay.cut();
      relay.isDeaf = true;
      const submitted = remote.submit(extrinsic);
      if (when === 'after') await until(() => node.chain.head.number === 1);
      relay.cut();
      relay.mend();
      expect(await submitted).toEqual({ blockHash: node.chain.head.hash, index: 1 });
      expect(await balanceOf(await remote.state(), bob.address)).toBe(ENDOWMENT + 1000n);
    },
  );

  test('gives up on a stalled node once, not once more for the retries, and goes on later', async () => {
    // The test would time out if any call waited for `retryFor`.
    const options = { replyTimeout: 400, retryFor: 3_600_000 };
    const remote = keep(await RemoteChain.connect(relay.url, options));
    relay.isDeaf = true;
    const errors = await Promise.all([1, 2].map((n) => remote.block(n).catch((error) => error)));
    for (const error of errors) {
      expect(error).toBeInstanceOf(EnvironmentError);
      expect(error.message).toBe(`${relay.url} gave no reply to chain_getBlockHash in 0.4 s`);
    }
    relay.cut();
    await expect(remote.block(1)).rejects.toThrow('Lost the connection');
    relay.mend();
    await until(() => remote.state().catch(() => undefined));
  });

  test('gives up on a node that mines nothing', async () => {
    const remote = keep(await RemoteChain.connect(node.url, { inclusionTimeout: 200 }));
    await node.rpc('dev_setBlockBuildMode', 'Manual');
    await expect(remote.submit(fromHex(await signedTransfer(remote, 0)))).rejects.toThrow(
      'did not mine',
    );
  });

  test('is refused without the flag unless it is a development chain', async () => {
    const asked = [];
    const forward = (name) => (params) => (asked.push(name), node.rpc(name, ...params));
    const { methods } = await node.rpc('rpc_methods');
    const live = keep(
      await startRpcServer({
        methods: {
          ...Object.fromEntries(methods.map((name) => [name, forward(name)])),
          system_chain: () => 'Mainnet',
          system_chainType: () => 'Live',
        },
      }),
    );
    const refusal = await openChain({ backend: live.wsUrl }).catch((error) => error);
    expect(refusal).toBeInstanceOf(InputError);
    expect(`${refusal.message} ${refusal.hint}`).toMatch(/"Mainnet".*"Live".*--allow-live-chain/);
    const allowed = keep(await openChain({ backend: live.wsUrl, allowLiveChain: true }));
    expect(allowed.genesisHash).toBe(node.chain.genesisHash);

    // A fork needs no flag, because it only reads.
    const fork = keep(await openChain({ fork: live.wsUrl }));
    await deployCounter(fork);
    expect(
      asked.filter(
        (name) => !/_(get|subscribe)|^system_(name|properties)$|^rpc_methods$/.test(name),
      ),
    ).toEqual([]);
  });

  test('names what answers but is no node, and keeps the secrets of an address', async () => {
    const chatter = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    chatter.on('connection', (socket) => socket.on('message', () => socket.send('hello')));
    await once(keep(chatter), 'listening');
    const url = `ws://127.0.0.1:${chatter.address().port}`;
    await expect(openChain({ backend: url })).rejects.toThrow('its reply is not JSON-RPC');

    relay.cut();
    const error = await openChain({ backend: `${relay.url}/api-key` }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(EnvironmentError);
    expect(error.message).toContain(`Cannot connect to ${relay.url}:`);
  });
});

describe('a fork', () => {
  test('builds the same block as the remote would, and leaves the remote alone', async () => {
    const counter = await deployCounter(node.chain);
    await counter.add(node.chain, 5);
    const fork = keep(await openChain({ fork: node.url }));
    await counter.add(fork, 2);
    expect(await counter.get(await fork.state())).toBe(7n);
    expect(await counter.get(await node.chain.state())).toBe(5n);
    await counter.add(node.chain, 2);
    expect(fork.head.hash).toBe(node.chain.head.hash);
  });

  test('stays at its block, given by number or by hash', async () => {
    const counter = await deployCounter(node.chain);
    const { hash } = node.chain.head;
    await counter.add(node.chain, 5);
    for (const block of [1, hash]) {
      expect(
        await counter.get(await keep(await openChain({ fork: `${node.url}@${block}` })).state()),
      ).toBe(0n);
    }
    await expect(openChain({ fork: `${node.url}@99` })).rejects.toThrow('has no block 99');
  });

  test('fetches nothing twice, also when its cache is damaged', async () => {
    const counter = await deployCounter(node.chain);
    await counter.add(node.chain, 5);
    async function bytesToRead() {
      const fork = keep(await forkChain({ url: relay.url }));
      expect(await counter.get(await fork.state())).toBe(5n);
      return [relay.bytesReturned, (relay.bytesReturned = 0)][0];
    }
    const cold = await bytesToRead();
    const file = cacheFile('forks', 'v1', node.chain.head.hash);
    appendFileSync(file, '\nnot base64 \0');
    expect(await bytesToRead()).toBeLessThan(cold / 100);
    writeFileSync(file, readFileSync(file, 'latin1').replaceAll('A', 'B'));
    expect(await bytesToRead()).toBeGreaterThan(cold / 2);
  });

  test('retries a dropped connection, names it in the end, and works again when it returns', async () => {
    const counter = await deployCounter(node.chain);
    const fork = keep(await forkChain({ url: relay.url, retryFor: 1500 }));
    relay.cut();
    setTimeout(relay.mend, 100);
    // The development keys themselves are loaded ahead.
    expect(await balanceOf(await fork.state(), devKey('bob//stash').address)).toBe(ENDOWMENT);

    relay.cut();
    await expect(counter.add(fork, 1)).rejects.toThrow(`Lost the connection to ${relay.url}`);
    relay.mend();
    await counter.add(fork, 1);
    expect(await counter.get(await fork.state())).toBe(1n);
  });
});
