// The bundler by itself, on a node that goes away and returns.

import { Bundler } from '../../harness/bundler/bundler';
import { serveBundler } from '../../harness/bundler/server/serve';
import { RemoteChain } from '../../harness/chain/remote/remote-chain';
import { storageWrite } from '../../harness/chain/storage';
import { serveChain } from '../../harness/node-rpc/serve';
import { encodeCalls } from '../../harness/protocol/calls';
import { BundlerRestClient } from '../../harness/sdk/client/rest-client';
import { closing, relayTo, until } from '../node/helpers';
import { inputOf } from '../protocol/rig';
import { inKey, script, signer, Site } from './site';

let counter;
const site = Site.forEachTest(async ({ rig }) => (counter = await rig.deploy('counter')));
const keep = closing();

let relay, bundler, errors;
beforeEach(async () => {
  const node = keep(await serveChain(site.chain));
  relay = keep(await relayTo(node.port));
  const chain = keep(await RemoteChain.connect(relay.url, { retryFor: 200 }));
  bundler = keep(
    await Bundler.start({ chain, entryPoint: site.entryPoint, signer, config: { mode: 'manual' } }),
  );
  errors = [];
  bundler.on((event) => event.type === 'error' && errors.push(event.error));
});

const increment = (key) =>
  site.op({
    nonce: inKey(key),
    callData: encodeCalls([{ to: counter.address, data: inputOf('counter', 'increment') }]),
  });
const allIncluded = (hashes) =>
  until(() => hashes.every((hash) => bundler.status(hash).status === 'included'));

test('the rules hold on a node too, and so does estimation', async () => {
  await expect(bundler.send(site.op({ signature: script({ Host: 'Now' }) }))).rejects.toThrow(
    'OP-011',
  );
  const draft = increment(0);
  expect(await bundler.estimate(draft)).toEqual(await site.bundler.estimate(draft));
});

test('what was accepted before the node went away is included when it returns', async () => {
  const hashes = [await bundler.send(increment(0)), await bundler.send(increment(1))];
  const rest = new BundlerRestClient(keep(await serveBundler(bundler)).httpUrl);
  relay.cut();
  bundler.configure({ mode: 'auto', bundleInterval: 1 });
  await until(() => errors.length > 0);
  expect((await rest.health()).status).toBe('degraded');
  expect((await rest.status(hashes[0])).status).toBe('pending');

  relay.mend();
  await allIncluded(hashes);
  expect(await counter.query('get')).toBe(2n);
  expect((await rest.health()).status).toBe('ok');
});

test('calls that meet a stalled node all fail together, and pool nothing', async () => {
  const chain = keep(await RemoteChain.connect(relay.url, { replyTimeout: 1000 }));
  const own = keep(await Bundler.start({ chain, entryPoint: site.entryPoint, signer }));
  relay.isDeaf = true;
  const calls = [own.fees(), own.send(increment(0)), own.bundleNow(), own.bundleNow()];
  const failures = await Promise.all(calls.map((call) => call.catch(({ message }) => message)));
  expect(failures).toEqual(Array(4).fill(expect.stringMatching(/gave no reply to \w+ in 1 s/)));
  expect(own.poolSize).toBe(0);
});

test('a bundle that was mined unseen is not sent again', async () => {
  const hash = await bundler.send(increment(0));
  const { number } = site.chain.head;
  // The node takes the bundle, and the connection dies before it can say so.
  const stop = site.chain.onBlock(() => (stop(), relay.cut()));
  bundler.configure({ mode: 'auto', bundleInterval: 1 });
  await until(() => errors.length > 0);
  expect(await counter.query('get')).toBe(1n);

  relay.mend();
  await allIncluded([hash]);
  await bundler.bundleAll();
  expect([await counter.query('get'), site.chain.head.number]).toEqual([1n, number + 1]);
});

test('what another bundler included meanwhile gets its receipt', async () => {
  const hash = await bundler.send(increment(0));
  relay.cut();
  await site.rig.handle([increment(0)]);
  await site.chain.clock.advanceBlocks(3);
  relay.mend();
  await allIncluded([hash]);
  expect(bundler.status(hash).receipt.blockNumber).toBe(site.chain.head.number - 3);
});

test('a node that returns without the EntryPoint is not healthy, and says so', async () => {
  const rest = new BundlerRestClient(keep(await serveBundler(bundler)).httpUrl);
  const { metadata } = await site.chain.state();
  const entry = { name: 'Contracts.ContractInfoOf', keys: [site.entryPoint], value: undefined };
  await site.chain.cheats.write([storageWrite(metadata, entry)]);
  await expect(bundler.send(increment(0))).rejects.toThrow('no longer has the EntryPoint');
  expect((await rest.health()).status).toBe('degraded');
});
