import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { WebSocket, WebSocketServer } from 'ws';
import { loadSuite, runScenarios } from '../../harness/scenario';

export const SPONSORED = `name: A sponsor pays for a new account's first operation

contracts:
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob }
paymasters:
  sponsor: { kind: verifying, signer: charlie, deposit: 50 UNIT }

steps:
  - op: wallet
    paymaster: sponsor
    calls: [{ call: counter.add, args: [2] }]
    expect:
      events: [{ counter.Counted: { by: wallet, count: 2 } }]
      changes: { deposit: { sponsor: { lt: 0 } } }
`;

/** Gives the function that writes a file into a folder of this test file's own. */
export function scratchFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'aa-devnet-'));
  const cacheHome = process.env.XDG_CACHE_HOME;
  // What a fork has fetched before must not count.
  beforeEach(() => void (process.env.XDG_CACHE_HOME = mkdtempSync(join(folder, 'cache-'))));
  afterAll(() => {
    if (cacheHome === undefined) delete process.env.XDG_CACHE_HOME;
    else process.env.XDG_CACHE_HOME = cacheHome;
    rmSync(folder, { recursive: true });
  });
  return (name, content) => (writeFileSync(join(folder, name), content), join(folder, name));
}

export async function playOne(file, options) {
  return (await runScenarios(loadSuite([file]), options)).scenarios[0];
}

/** Stands before a node. `intercept` may give the `result` or the `error` of a call in its place. */
export async function proxyTo(url, intercept?) {
  const calls = [];
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  server.on('connection', (client) => {
    const node = new WebSocket(url).on('message', (data) => client.send(String(data)));
    const opened = once(node, 'open');
    client.on('close', () => void opened.then(() => node.close()));
    client.on('message', async (data) => {
      const call = JSON.parse(String(data));
      calls.push(call.method);
      const reply = await intercept?.(call);
      await opened;
      if (reply) client.send(JSON.stringify({ jsonrpc: '2.0', id: call.id, ...reply }));
      else node.send(String(data));
    });
  });
  await once(server, 'listening');
  return {
    url: `ws://127.0.0.1:${server.address().port}`,
    calls,
    close: () => {
      for (const client of server.clients) client.terminate();
      server.close();
    },
  };
}
