// Forks and remote devnets, on nodes that are less obliging than ours.

import { once } from 'node:events';
import { WebSocketServer } from 'ws';
import { readRuntimeFile } from '../../harness/chain/embedded/runtime-file';
import { forkChain } from '../../harness/chain/fork/fork';
import { loadFixture } from '../../harness/contract/artifact-file';
import { startDevnet } from '../../harness/devnet/start';
import { SocketClient } from '../../harness/rpc/socket-client';
import { closing, deployCounter, servedChain } from '../node/helpers';
import { playOne, proxyTo, SPONSORED, scratchFiles } from './helpers';

const keep = closing();
const write = scratchFiles();
const sponsored = write('sponsored.yaml', SPONSORED);

const withoutProofs = ({ method }) =>
  method.endsWith('ReadProof') && { error: { code: -32601, message: 'Method not found' } };

test('a sponsored operation passes on a fork of a parachain, in few calls', async () => {
  const properties = { decimals: 13, symbol: 'PARA' };
  const node = keep(await servedChain({ runtime: readRuntimeFile('parachain'), properties }));
  await node.chain.mine({ inbound: { openChannels: [2000], downward: [Uint8Array.of(4, 0)] } });
  const proxy = keep(await proxyTo(node.url));
  const result = await playOne(sponsored, { devnet: { fork: proxy.url }, trace: true });
  expect([result.failure, result.warnings]).toEqual([undefined, undefined]);
  expect(result.steps[0]).toMatchObject({ decimals: 13, trace: { roots: [expect.anything()] } });
  expect(proxy.calls.length).toBeLessThan(30);
});

test('a sponsored operation makes few calls of a node that it runs on', async () => {
  const proxy = keep(await proxyTo(keep(await servedChain()).url));
  expect((await playOne(sponsored, { devnet: { backend: proxy.url } })).failure).toBeUndefined();
  expect(proxy.calls.length).toBeLessThan(200);
});

describe('a node without read proofs', () => {
  test.each([
    ['refuses them', withoutProofs],
    [
      'gives wrong ones',
      ({ method }) => method.endsWith('ReadProof') && { result: { proof: ['0x00'] } },
    ],
  ])('is forked with a warning if it %s', async (_how, intercept) => {
    const proxy = keep(await proxyTo(keep(await servedChain()).url, intercept));
    const result = await playOne(sponsored, { devnet: { fork: proxy.url } });
    expect(result).toMatchObject({ status: 'passed', warnings: [{ code: 'unverified-state' }] });
  });

  test("gives its contracts' storage to a fork, and to a saved copy of that", async () => {
    const node = keep(await servedChain());
    const counter = await deployCounter(node.chain);
    await counter.add(node.chain, 5);
    const proxy = keep(await proxyTo(node.url, withoutProofs));
    const onWarning = jest.fn();
    const fork = keep(await startDevnet({ fork: proxy.url, onWarning }));
    await fork.attach('counter', { bundle: loadFixture('counter').file, address: counter.address });
    await fork.call('counter.add', { args: [2] });
    const resumed = keep(await startDevnet({ state: await fork.save(), onWarning }));
    await resumed.call('counter.add', { args: [1] });
    expect((await resumed.query('counter.get')).returned).toBe(8n);
    expect(await counter.get(await node.chain.state())).toBe(5n);
    expect(onWarning.mock.calls.map(([{ code }]) => code)).toEqual(
      Array(2).fill('unverified-state'),
    );
  });
});

describe('a rate limit', () => {
  const limited = { error: { code: -32999, message: 'RPC rate limit exceeded' } };

  test('is waited out', async () => {
    const node = keep(await servedChain());
    const counter = await deployCounter(node.chain);
    let count = 0;
    const proxy = keep(await proxyTo(node.url, () => ++count % 3 === 0 && limited));
    const fork = keep(await forkChain({ url: proxy.url }));
    expect(await counter.get(await fork.state())).toBe(0n);
    expect(fork.origin.isVerified).toBe(true);
  });

  test('is named if it lasts', async () => {
    const proxy = keep(await proxyTo(keep(await servedChain()).url, () => limited));
    await expect(forkChain({ url: proxy.url, retryFor: 200 })).rejects.toThrow(
      'still limits the rate of calls after 0.2 s',
    );
  });

  test('is waited out in the handshake too', async () => {
    let tries = 0;
    const verifyClient = (_info, answer) => answer(++tries > 2, 429);
    const server = keep(new WebSocketServer({ host: '127.0.0.1', port: 0, verifyClient }));
    await once(server, 'listening');
    keep(await SocketClient.open(`ws://127.0.0.1:${server.address().port}`));
    expect(tries).toBe(3);
  });
});

describe('a reorganisation', () => {
  const file = write(
    'adds.yaml',
    `contracts: { counter: { fixture: counter } }
steps:
  - { call: counter.add, args: [3] }
  - { call: counter.add, args: [2] }
  - { call: counter.increment }
  - { query: counter.get, expect: { returns: 6 } }`,
  );

  /** Plays it on a node that undoes the second step, this many times. */
  async function playReorganised(times) {
    const node = keep(await servedChain());
    let undoing;
    const undo = async () => {
      await node.chain.rewind(node.chain.head.parentHash);
      await node.chain.clock.advanceBlocks(2);
    };
    const proxy = keep(await proxyTo(node.url, () => undoing));
    const onProgress = ({ type, step }) => {
      if (type === 'step' && step.line === 4 && times-- > 0) undoing = undo();
    };
    return playOne(file, { devnet: { backend: proxy.url }, onProgress });
  }

  test('makes a scenario play again', async () => {
    expect((await playReorganised(1)).failure).toBeUndefined();
  });

  test("is the environment's fault if it goes on, and no failed expectation", async () => {
    expect((await playReorganised(Infinity)).failure).toMatchObject({
      kind: 'environment',
      message: expect.stringContaining('The chain was reorganised'),
    });
  });

  test('is thrown by the API, in place of a wrong answer', async () => {
    const node = keep(await servedChain());
    const devnet = keep(await startDevnet({ backend: node.url }));
    await devnet.deploy('counter', { fixture: 'counter' });
    await devnet.call('counter.add', { args: [3] });
    await node.chain.rewind(node.chain.head.parentHash);
    await node.chain.mine();
    await expect(devnet.query('counter.get')).rejects.toThrow('The chain was reorganised');
  });
});
