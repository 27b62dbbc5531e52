// A served devnet for the SDK's tests, and a proxy that loses requests and replies.

import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { packageFile } from '../../harness/base/package-files';
import { connect, devKey, transfer, UNIT, type Client } from '../../harness/client';
import { startCli, tempProject } from '../cli/helpers';

export const SCENARIO = `
name: For wallets
contracts:
  token: { fixture: psp22_token, args: [1000000 UNIT] }
  counter: { fixture: counter }
paymasters:
  sponsor: { kind: verifying, deposit: 1000 UNIT }
  inTokens: { kind: token, token: token, price: 2 UNIT, credit: 100 UNIT, deposit: 1000 UNIT }
aggregators:
  aggregator: { kind: bls }
accounts:
  declared: { kind: simple, owner: charlie, balance: 10 UNIT }
steps:
  - query: counter.get
`;

export const [alice, bob, dave, eve] = ['alice', 'bob', 'dave', 'eve'].map((name) => devKey(name));
export const artifact = (name: string) =>
  JSON.parse(readFileSync(packageFile('fixtures', `${name}.contract`), 'utf8'));
export const caught = (work: Promise<unknown>) =>
  work.then(
    () => Promise.reject(new Error('It did not fail')),
    (error) => error,
  );

/** `aa-devnet up` on the scenario, for all tests of a file. */
export function servedDevnet(scenario = SCENARIO) {
  const { cwd } = tempProject({ 'wallets.yaml': scenario });
  const clients: Client[] = [];
  let running;
  let salt = 0;
  const devnet = {
    up: undefined,
    client: undefined as Client,
    async connect(options = {}) {
      clients.push(await connect({ ...devnet.up, pollInterval: 10, ...options }));
      return clients.at(-1)!;
    },
    /** Where a new simple account of bob's is, after it has been given this balance. */
    async newAccount(balance = 20n * UNIT) {
      const place = { owner: bob, salt: ++salt };
      const account = await devnet.client.simpleAccount(place);
      if (balance > 0n) await devnet.client.transact(alice, transfer(account, balance));
      return { account, place };
    },
    setMode: (mode: 'auto' | 'manual') =>
      devnet.client.bundler.request('debug_bundler_setBundlingMode', mode),
    bundle: () => devnet.client.bundler.request('debug_bundler_sendBundleNow'),
  };
  beforeAll(async () => {
    const ports = ['--port', '0', '--bundler-port', '0', '--console-port', '0'];
    running = startCli(['up', 'wallets.yaml', '--json', ...ports], { cwd });
    devnet.up = JSON.parse(await running.waitFor('\n'));
    devnet.client = await devnet.connect();
  });
  afterEach(() => devnet.setMode('auto'));
  afterAll(async () => {
    for (const client of clients) client.close();
    running.interrupt();
    await running.done;
  });
  return devnet;
}

export type Fault = 'lose request' | 'lose reply' | 'hang' | 'bad gateway' | { result: unknown };

/** Passes JSON-RPC on to the bundler, except where `faultFor` names a fault. */
export async function proxyTo(url: string, faultFor: (method: string) => Fault | undefined) {
  const server = createServer(async (request, response) => {
    let body = '';
    for await (const chunk of request) body += chunk;
    const fault = faultFor(JSON.parse(body).method);
    if (fault === 'lose request') return void response.destroy();
    if (typeof fault === 'object') return void response.end(JSON.stringify(fault));
    const headers = { 'content-type': 'application/json' };
    const reply = await (await fetch(url, { method: 'POST', headers, body })).text();
    if (fault === 'lose reply') response.destroy();
    else if (fault === 'bad gateway') response.writeHead(502).end('{"error":{}}');
    else if (fault !== 'hang') response.end(reply);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => void server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address()['port']}`, close };
}
