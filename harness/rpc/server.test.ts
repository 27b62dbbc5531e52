import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { WebSocket } from 'ws';
import { InputError } from '../base/errors';
import { RpcError } from './protocol';
import { startRpcServer } from './server';

let server;
let folder;
let ended = 0;

const methods = {
  echo: (params) => params,
  nothing: () => undefined,
  big: () => 2n ** 100n,
  dev_reset: () => 'done',
  refuse: () => Promise.reject(new RpcError(7, 'no', { why: 1 })),
  badInput: () => Promise.reject(new InputError('Expected hex', { path: ['op', 'sender'] })),
  watch: (_params, context) => {
    const subscription = context.subscribe('tick');
    subscription.send('first');
    subscription.onEnd(() => ended++);
    return subscription.id;
  },
  unwatch: (params, context) => context.unsubscribe(params[0]),
};

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'aa-devnet-files-'));
  mkdirSync(join(folder, 'public'));
  writeFileSync(join(folder, 'public', 'index.html'), '<p>hello');
  writeFileSync(join(folder, 'private.txt'), 'private');
  server = await startRpcServer({
    methods,
    files: join(folder, 'public'),
    allowOrigins: ['https://wallet.example/'],
    limits: { requestBytes: 4096, batchSize: 3, depth: 8, subscriptions: 2 },
    routes: [
      { method: 'GET', path: '/things/{id}', handle: ({ params }) => ({ body: params }) },
      { method: 'POST', path: '/things', handle: ({ body }) => ({ status: 201, body }) },
      { method: 'GET', path: '/secret', guarded: true, handle: () => ({ body: 1 }) },
    ],
  });
});

afterAll(async () => {
  await server.close();
  rmSync(folder, { recursive: true });
});

async function http(method, path, body = undefined, headers = {}, port = server.port) {
  const [response] = await once(
    request({ host: '127.0.0.1', port, method, path, headers }).end(body),
    'response',
  );
  let text = '';
  for await (const chunk of response) text += chunk;
  return { status: response.statusCode, text };
}

const call = (method, params = [], id = 1) => ({ jsonrpc: '2.0', id, method, params });
const post = async (body, headers = {}) =>
  JSON.parse(
    (await http('POST', '/', typeof body === 'string' ? body : JSON.stringify(body), headers)).text,
  );

async function connect(options = {}) {
  const socket = new WebSocket(server.wsUrl, options);
  const inbox = [];
  socket.on('message', (data) => inbox.push(JSON.parse(String(data))));
  await once(socket, 'open');
  const next = async () => {
    while (inbox.length === 0) await once(socket, 'message');
    return inbox.shift();
  };
  const ask = (message) => (socket.send(JSON.stringify(message)), next());
  return { socket, next, ask };
}

test('answers calls and batches, and stays silent on notifications', async () => {
  const notification = { jsonrpc: '2.0', method: 'echo' };
  expect(await post(call('nothing'))).toEqual({ jsonrpc: '2.0', id: 1, result: null });
  expect(await post([call('echo', [5], 'a'), notification, call('big')])).toEqual([
    { jsonrpc: '2.0', id: 'a', result: [5] },
    { jsonrpc: '2.0', id: 1, result: '1267650600228229401496703205376' },
  ]);
  expect((await http('POST', '/', JSON.stringify([notification]))).status).toBe(204);
});

test.each([
  ['{', -32700],
  ['[]', -32600],
  ['7', -32600],
  ['{"id":1,"method":"echo"}', -32600],
  ['{"jsonrpc":"2.0","id":{},"method":"echo"}', -32600],
  ['{"jsonrpc":"2.0","id":1,"method":"echo","params":3}', -32600],
  ['['.repeat(9) + ']'.repeat(9), -32600],
  [call('constructor'), -32601],
  [call('watch'), -32601],
  [call('badInput'), -32602],
  [call('refuse'), 7],
  [Array(4).fill(call('echo')), -32005],
])('refuses %j with %d', async (body, code) => {
  expect((await post(body)).error.code).toBe(code);
});

test('names the field of bad input', async () => {
  expect((await post(call('badInput'))).error.message).toBe('op.sender: Expected hex');
});

test('gives an error for any JSON that is not a request', async () => {
  const property = fc.asyncProperty(fc.json({ maxDepth: 2 }), async (text) => {
    for (const reply of [await post(text)].flat()) expect(reply.error.code).toBeLessThan(0);
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test('refuses oversized bodies and messages', async () => {
  const body = 'x'.repeat(100_000);
  expect((await http('POST', '/', body)).status).toBe(413);
  expect((await http('POST', '/things', body, { 'transfer-encoding': 'chunked' })).status).toBe(
    413,
  );
  const { socket } = await connect();
  socket.send(body);
  expect((await once(socket, 'close'))[0]).toBe(1009);
});

test('limits the rate of calls', async () => {
  const slow = await startRpcServer({ methods, limits: { callsPerSecond: 2 } });
  const { text } = await http(
    'POST',
    '/',
    JSON.stringify(Array(3).fill(call('big'))),
    {},
    slow.port,
  );
  await slow.close();
  expect(JSON.parse(text).map((reply) => reply.error?.code)).toEqual([
    undefined,
    undefined,
    -32005,
  ]);
});

test('refuses a reply that is too large, and runs no more of its batch', async () => {
  let runs = 0;
  const text = ([length]) => (runs++, 'x'.repeat(length));
  const routes = [{ method: 'GET', path: '/long', handle: () => ({ body: text([2000]) }) }];
  const small = await startRpcServer({ methods: { text }, routes, limits: { replyBytes: 1000 } });
  const socket = new WebSocket(small.wsUrl);
  await once(socket, 'open');
  const overHttp = async (body) => (await http('POST', '/', body, {}, small.port)).text;
  const overSocket = async (body) => (
    socket.send(body),
    String((await once(socket, 'message'))[0])
  );
  try {
    for (const send of [overHttp, overSocket]) {
      const ask = async (body) => JSON.parse(await send(JSON.stringify(body)));
      expect(await ask(call('text', [2000], 7))).toMatchObject({ id: 7, error: { code: -32005 } });
      runs = 0;
      expect(await ask([400, 400, 400, 1].map((n, id) => call('text', [n], id)))).toMatchObject([
        { id: 0, result: expect.any(String) },
        { id: 1, result: expect.any(String) },
        { id: 2, error: { code: -32005, message: 'The limit is 1000 bytes in a reply' } },
        { id: 3, error: { code: -32005, message: expect.stringContaining('was not run') } },
      ]);
      expect(runs).toBe(3);
    }
    expect((await http('GET', '/long', undefined, {}, small.port)).text).toContain('in a reply');
  } finally {
    await small.close();
  }
});

test('lets other work run between the calls of a batch, and between messages', async () => {
  let turns = 0;
  const seen = () => (setImmediate(() => turns++), turns);
  const busy = await startRpcServer({ methods: { seen } });
  const batch = JSON.stringify(Array(3).fill(call('seen')));
  const { text } = await http('POST', '/', batch, {}, busy.port);
  const socket = new WebSocket(busy.wsUrl);
  const replies = JSON.parse(text);
  socket.on('message', (data) => replies.push(JSON.parse(String(data))));
  await once(socket, 'open');
  for (let sent = 0; sent < 6; sent++) socket.send(JSON.stringify(call('seen')));
  while (replies.length < 9) await once(socket, 'message');
  await busy.close();
  const results = replies.map(({ result }) => result);
  expect(results.slice(0, 3)).toEqual([0, 1, 2]);
  expect(results.at(-1)).toBeGreaterThanOrEqual(7);
});

test('sends notifications after the reply, and ends subscriptions with their connection', async () => {
  const { socket, ask, next } = await connect();
  const { result: id } = await ask(call('watch'));
  expect(await next()).toMatchObject({
    method: 'tick',
    params: { subscription: id, result: 'first' },
  });
  await ask(call('watch'));
  await next();
  expect((await ask(call('watch'))).error.code).toBe(-32005);
  expect((await ask(call('unwatch', [id]))).result).toBe(true);
  expect((await ask(call('unwatch', [id]))).result).toBe(false);
  expect(ended).toBe(1);
  socket.close();
  while (ended < 2) await new Promise((resolve) => setTimeout(resolve, 5));
});

test.each([
  [{}, true],
  [{ origin: 'http://localhost:3000' }, true],
  [{ origin: 'https://wallet.example' }, true],
  [{ origin: 'https://other.example' }, false],
  [{ origin: 'http://localhost.other.example' }, false],
  [{ origin: 'null' }, false],
  [{ host: 'rebound.example' }, false],
  [{ host: 'rebound.example', origin: 'http://rebound.example' }, false],
])('with headers %j, guarded methods are in reach: %s', async (headers, allowed) => {
  expect((await post(call('dev_reset'), headers)).result).toBe(allowed ? 'done' : undefined);
  expect((await http('GET', '/secret', undefined, headers)).status).toBe(allowed ? 200 : 403);
  expect((await post(call('echo'), headers)).result).toEqual([]);
  const { socket, ask } = await connect({ headers });
  expect((await ask(call('dev_reset'))).result).toBe(allowed ? 'done' : undefined);
  socket.close();
});

test('serves routes and files', async () => {
  expect(await http('GET', '/things/a%20b')).toEqual({ status: 200, text: '{"id":"a b"}' });
  expect(await http('POST', '/things', '[1]')).toEqual({ status: 201, text: '[1]' });
  expect(await http('GET', '/')).toEqual({ status: 200, text: '<p>hello' });
  expect((await http('POST', '/things', '{')).status).toBe(400);
  expect((await http('GET', '/things/%zz')).status).toBe(400);
  expect((await http('GET', '/things')).status).toBe(405);
  expect((await http('GET', '/../private.txt')).status).toBe(404);
});

test('names a port that is in use', async () => {
  await expect(startRpcServer({ methods, port: server.port })).rejects.toThrow(
    'the port is in use',
  );
});
