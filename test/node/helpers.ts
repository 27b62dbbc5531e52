import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { toHex } from '../../harness/base/bytes';
import { devKey } from '../../harness/base/keys';
import { EmbeddedChain } from '../../harness/chain/embedded/embedded-chain';
import { encodeRuntimeCall, signExtrinsic } from '../../harness/chain/extrinsic';
import { findConstructor, findMessage } from '../../harness/contract/abi';
import { loadFixture } from '../../harness/contract/artifact-file';
import { dryRun } from '../../harness/contract/dry-run';
import { encodeInput } from '../../harness/contract/input';
import { decodeReturn } from '../../harness/contract/outcome';
import { deployContract, sendCall } from '../../harness/contract/send';
import { serveChain } from '../../harness/node-rpc/serve';
import { SocketClient } from '../../harness/rpc/socket-client';

export const [alice, bob] = [devKey('alice'), devKey('bob')];

/** Collects what a test opens, and closes it afterwards. */
export function closing() {
  const open = [];
  afterEach(async () => {
    for (const each of open.splice(0).reverse()) await each.close();
  });
  return (resource) => (open.push(resource), resource);
}

export async function until(condition) {
  for (const deadline = Date.now() + 60_000; !(await condition());) {
    if (Date.now() > deadline) throw new Error(`It never came true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

/** An embedded chain behind its RPC server, and a bare client of it. */
export async function servedChain(options = {}) {
  const chain = await EmbeddedChain.start(options);
  const server = await serveChain(chain);
  const connection = await SocketClient.open(server.wsUrl);
  return {
    chain,
    url: server.wsUrl,
    port: server.port,
    httpUrl: server.httpUrl,
    rpc: (method, ...params) => connection.request(method, params),
    async subscribe(method, ...params) {
      const events = [];
      await connection.subscribe([method, ''], params, (event) => events.push(event));
      return events;
    },
    async close() {
      connection.close();
      await server.close();
    },
  };
}

export async function signedTransfer(chain, nonce, value = 1000n, signer = alice) {
  const { metadata } = await chain.state();
  const call = encodeRuntimeCall(metadata, 'balances.transferKeepAlive', [bob.address, value]);
  const { genesisHash } = chain;
  return toHex(signExtrinsic({ metadata, genesisHash, signer, nonce: BigInt(nonce), call }));
}

/** The counter fixture, usable on any chain that has it. */
export async function deployCounter(home) {
  const artifact = loadFixture('counter');
  const input = encodeInput(findConstructor(artifact.abi));
  const { address: to } = await deployContract(home, alice, { artifact, input });
  const get = findMessage(artifact.abi, 'get');
  return {
    address: to,
    add: (chain, amount) =>
      sendCall(chain, alice, {
        to,
        input: encodeInput(findMessage(artifact.abi, 'add'), [amount]),
      }),
    async get(state) {
      const { output } = await dryRun(state, {
        origin: alice.address,
        to,
        input: encodeInput(get),
      });
      return decodeReturn(get, output);
    },
  };
}

/** A TCP relay to a port on loopback, which can be cut and mended, and which counts what returns. */
export async function relayTo(port) {
  const sockets = new Set();
  const relay = {
    url: '',
    isUp: true,
    /** While set, the node still hears the client, but the client hears nothing. */
    isDeaf: false,
    bytesReturned: 0,
    cut() {
      relay.isUp = false;
      for (const socket of sockets) socket.destroy();
    },
    mend: () => Object.assign(relay, { isUp: true, isDeaf: false }),
    close: () => (relay.cut(), new Promise((resolve) => server.close(resolve))),
  };
  const server = createServer((client) => {
    if (!relay.isUp) return client.destroy();
    const node = connect(port, '127.0.0.1');
    for (const [socket, peer] of [
      [client, node],
      [node, client],
    ]) {
      sockets.add(socket.setNoDelay());
      socket.on('error', () => {}).on('close', () => peer.destroy());
    }
    client.pipe(node);
    node.on('data', (data) => {
      relay.bytesReturned += data.length;
      if (!relay.isDeaf) client.write(data);
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  relay.url = `ws://127.0.0.1:${server.address().port}`;
  return relay;
}
