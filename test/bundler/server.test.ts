import { UNIT } from '../../harness/base/amount';
import { fromHex } from '../../harness/base/bytes';
import { EnvironmentError } from '../../harness/base/errors';
import { devKey } from '../../harness/base/keys';
import { serveBundler } from '../../harness/bundler/server/serve';
import { requiredPrefund } from '../../harness/protocol/cost';
import { limitsFromJson, toQuantity, userOpToJson } from '../../harness/protocol/operation-json';
import { BundlerClient, refusalData } from '../../harness/sdk/client/bundler-client';
import { fixedSponsor } from '../../harness/sdk/sponsors/fixed-sponsor';
import { verifyingSponsor } from '../../harness/sdk/sponsors/verifying-sponsor';
import { closing, relayTo, until } from '../node/helpers';
import { alice, keyOf } from '../protocol/rig';
import { errorOf, NOBODY, requestJson, script, Site, UNKNOWN } from './site';

const sponsors = [];
const site = Site.forEachTest(
  async ({ rig, entryPoint, at }) => {
    const signer = devKey('charlie');
    const args = [entryPoint, alice.address, rig.chain.genesisHash, keyOf(signer)];
    const { address } = await rig.deploy('verifying_paymaster', args);
    await rig.entryPoint.send('deposit_to', [address], { value: 10n * UNIT });
    sponsors.push(
      verifyingSponsor({ address, signer }),
      fixedSponsor(at.stakedPaymaster, script({ PostOp: [] })),
    );
  },
  { sponsors: () => sponsors },
);
const keep = closing();

const http = (path, options) => requestJson(site.server.port, path, options);
const call = (method, params = [], id = 1) => ({ jsonrpc: '2.0', id, method, params });

describe('JSON-RPC', () => {
  test.each(['httpUrl', 'wsUrl'])('the plain names work at the %s', async (url) => {
    const client = keep(new BundlerClient(site.server[url]));
    const hash = await client.request('sendUserOperation', userOpToJson(site.op()));
    expect(await client.request('getUserOpStatus', hash)).toMatchObject({
      userOpHash: hash,
      status: 'pending',
    });
    expect(await client.status(UNKNOWN)).toEqual({ userOpHash: UNKNOWN, status: 'unknown' });
    const error = await client.send(site.op({ nonce: 9n })).catch((thrown) => thrown);
    expect(error.message).toBe('AA25 invalid account nonce: expected the sequence 1, found 9');
    expect(refusalData(error)).toMatchObject({ aaCode: 'AA25', nextNonce: '0x1' });
  });

  test('a refusal gives the figure that is lacking, and no advice that cannot help', async () => {
    const unpaid = { signature: script('SkipPrefund') };
    expect((await site.refusal(unpaid)).data).toMatchObject({
      aaCode: 'AA21',
      prefund: toQuantity(requiredPrefund(site.op(unpaid))),
    });
    expect((await site.refusal({ signature: script('Loop') })).data.hint).toContain('refTime');
    const panic = await site.refusal({ signature: script('Trap') });
    expect([panic.message, panic.data.hint]).toEqual([
      expect.stringContaining('panicked'),
      undefined,
    ]);
    expect((await site.refusal({ signature: script({ Refuse: 'no' }) })).data.hint).toBeUndefined();
    expect((await site.refusal({ sender: site.entryPoint })).message).toContain('no such message');
  });

  test('a field that is given as undefined is filled in like one that is left out', async () => {
    const signer = { stubSignature: () => script(), sign: () => script() };
    const fields = { sender: site.at.wallet, callData: undefined, maxFeePerGas: undefined };
    expect(await site.client.prepare(fields, { signer })).toEqual(
      await site.client.prepare({ sender: site.at.wallet }, { signer }),
    );
  });

  test('the calls of a batch run in order, and fail singly', async () => {
    const op = userOpToJson(site.op());
    const { json } = await http('/', {
      body: [
        call('eth_sendUserOperation', [op, site.entryPoint], 1),
        call('eth_sendUserOperation', [op, site.entryPoint], 2),
        call('debug_bundler_sendBundleNow', [], 3),
        call('eth_getUserOperationReceipt', [site.hashOf(site.op())], 4),
      ],
    });
    expect(json).toMatchObject([
      { id: 1, result: site.hashOf(site.op()) },
      { id: 2, error: { code: -32602, message: 'The operation is already in the pool' } },
      { id: 3 },
      { id: 4, result: { success: true } },
    ]);
  });

  test.each([
    [{ nonce: 1 }, 'userOperation.nonce: expected a hex number of at most 256 bits, found 1'],
    [
      { sender: undefined },
      'userOperation.sender: expected an address, as SS58 or 32 bytes of hex, found nothing',
    ],
    [{ paymasterData: '0x' }, 'userOperation.paymasterData: given without paymaster'],
    [
      { callGasLimit: { refTime: '0x1' } },
      'userOperation.callGasLimit.proofSize: expected a hex number',
    ],
    [
      { callData: `0x${'00'.repeat(9000)}` },
      'LIM-010: the operation has 9173 bytes, 9000 of them in callData',
    ],
  ])('a malformed operation is named by its field (%#)', async (change, message) => {
    const op = { ...userOpToJson(site.op()), ...change };
    const error = await errorOf(site.client.request('eth_sendUserOperation', op, site.entryPoint));
    expect(error).toMatchObject({ code: -32602, message: expect.stringContaining(message) });
  });

  test('another EntryPoint is refused', async () => {
    const error = await errorOf(
      site.client.request('eth_sendUserOperation', userOpToJson(site.op()), NOBODY),
    );
    expect(error).toMatchObject({ code: -32602, message: expect.stringMatching(/^entryPoint: /) });
  });

  test("a paymaster's refusal has its code, its reason and its address", async () => {
    const { paymaster } = site.at;
    expect(
      await site.refusal({ paymaster, paymasterData: script({ Refuse: 'no budget' }) }),
    ).toMatchObject({
      code: -32501,
      message: 'AA33 paymaster validation failed: no budget',
      data: { paymaster },
    });
  });

  test("an account's history has the newest first", async () => {
    const first = await site.send();
    await site.send({ sender: site.at.otherWallet });
    await site.bundleNow();
    const second = await site.send({ nonce: 1n });
    const history = await site.client.request('aa_getHistory', site.at.wallet);
    expect(history.map(({ userOpHash, status }) => [userOpHash, status])).toEqual([
      [second, 'pending'],
      [first, 'included'],
    ]);
    expect(await site.client.request('aa_getHistory', null, 1)).toHaveLength(1);
  });

  test('an operation opens into its own phases, pending or mined', async () => {
    await site.send({ sender: site.at.otherWallet });
    const hash = await site.send({ paymaster: site.at.paymaster, callData: script('Trap') });
    const phases = async () => {
      const { roots } = await site.client.request('debug_bundler_traceUserOperation', hash);
      return roots.map(({ phase, items }) => {
        const { contract, outcome } = items.find(({ type }) => type === 'frame');
        return `${phase} ${contract} ${outcome}`;
      });
    };
    const expected = [
      'validation wallet succeeded',
      'paymaster paymaster succeeded',
      'execution wallet trapped',
    ];
    expect(await phases()).toEqual(expected);
    await site.bundleNow();
    expect(await phases()).toEqual(expected);
  });

  test('clearing the state empties the pool and the reputations', async () => {
    await site.send({ paymaster: site.at.paymaster });
    expect(await site.client.request('debug_bundler_clearState')).toBe('ok');
    expect([await site.pooled(), await site.client.request('aa_getReputation')]).toEqual([[], []]);
  });

  test('the parameters that are read can be set again, and a misspelt one is refused', async () => {
    const before = site.bundler.config;
    await site.configure(await site.client.request('debug_bundler_getConfiguration'));
    expect(site.bundler.config).toEqual(before);
    expect(await errorOf(site.configure({ minSteak: 1 }))).toMatchObject({
      code: -32602,
      data: { hint: 'Did you mean "minStake"?' },
    });
  });
});

test("a caller's own methods and routes are served beside the bundler's", async () => {
  const routes = [{ method: 'GET', path: '/hello', handle: () => ({ body: 'route' }) }];
  const { port } = keep(
    await serveBundler(site.bundler, { methods: { hello: () => 'method' }, routes }),
  );
  const replies = await requestJson(port, '/', { body: [call('hello'), call('eth_chainId')] });
  expect(replies.json.map(({ result }) => result)).toEqual(['method', site.chain.genesisHash]);
  expect((await requestJson(port, '/hello')).json).toBe('route');
});

describe('ERC-7677', () => {
  const signer = { stubSignature: () => script(), sign: () => script() };

  test('a wallet has its operation sponsored', async () => {
    const { address } = sponsors[0];
    const op = await site.client.prepare(
      { sender: site.at.wallet },
      { signer, sponsor: site.client.sponsor(address) },
    );
    const hash = await site.client.send(op);
    await site.bundleNow();
    expect(await site.client.waitForReceipt(hash)).toMatchObject({
      success: true,
      paymaster: address,
    });
  });

  test("a wallet that keeps the stub's postOp limit has its call done, at the usual price", async () => {
    const { client, entryPoint, chain } = site;
    const draft = { sender: site.at.wallet, nonce: '0x0', callData: '0x' };
    const stub = await client.request(
      'pm_getPaymasterStubData',
      draft,
      entryPoint,
      chain.genesisHash,
      { paymaster: 'stakedPaymaster' },
    );
    const parties = { signer, sponsor: client.sponsor(stub.paymaster) };
    const estimated = await client.prepare({ sender: draft.sender }, parties);
    const paymasterPostOpGasLimit = limitsFromJson(stub.paymasterPostOpGasLimit);
    expect(paymasterPostOpGasLimit.refTime).toBeGreaterThan(0n);
    expect(paymasterPostOpGasLimit).toEqual(estimated.paymasterPostOpGasLimit);

    const op = await client.prepare({ sender: draft.sender, paymasterPostOpGasLimit }, parties);
    const hash = await client.send(op);
    await site.bundleNow();
    expect(await client.waitForReceipt(hash)).toMatchObject({ success: true });
  });

  test('an operation need not name the paymaster, but must have the limits that it signs', async () => {
    const op = site.op({ paymaster: sponsors[0].address });
    const { paymaster, ...unnamed } = userOpToJson(op);
    const ask = (fields) =>
      site.client.request('pm_getPaymasterData', fields, site.entryPoint, site.chain.genesisHash);
    const answer = await ask(unnamed);
    expect(answer.paymaster).toBe(paymaster);
    expect(await site.verdict({ ...op, paymasterData: fromHex(answer.paymasterData) })).toBe(
      'accepted',
    );
    for (const limit of ['paymasterVerificationGasLimit', 'paymasterPostOpGasLimit']) {
      const error = await errorOf(
        ask({ ...unnamed, paymaster: site.at.stakedPaymaster, [limit]: undefined }),
      );
      expect(error.message).toMatch(`userOperation.${limit}: `);
    }
  });

  test('the first paymaster is the default, and another chain or paymaster is refused', async () => {
    const draft = { sender: site.at.wallet, nonce: '0x0', callData: '0x' };
    const ask = (chainId, context) =>
      site.client.request('pm_getPaymasterStubData', draft, site.entryPoint, chainId, context);
    expect(await ask(site.chain.genesisHash)).toMatchObject({
      paymaster: sponsors[0].address,
      isFinal: false,
    });
    expect((await errorOf(ask(UNKNOWN))).message).toMatch(/^chainId: /);
    expect((await errorOf(ask(site.chain.genesisHash, { paymaster: NOBODY }))).message).toMatch(
      /^context.paymaster: /,
    );
  });
});

describe('subscriptions', () => {
  test('tell of each step of the operations asked for, of bundles and of reputations', async () => {
    const client = keep(new BundlerClient(site.server.httpUrl));
    const heard = [];
    const stop = await client.subscribe('userOperationStatus', ({ status }) => heard.push(status), {
      sender: site.at.wallet,
    });
    await client.subscribe('bundles', ({ userOpHashes }) => heard.push(userOpHashes.length));
    await client.subscribe('reputation', ({ status }) => heard.push(status));
    await site.send();
    await site.send({ sender: site.at.otherWallet });
    await site.bundleNow();
    await until(() => heard.length === 4);
    stop();
    await site.send({ nonce: 1n });
    await site.setReputation(site.at.paymaster, 1000);
    await until(() => heard.length === 5);
    expect(heard).toEqual(['pending', 'submitted', 'included', 2, 'banned']);
  });

  test('tell of an edit, after which the policy shows it', async () => {
    const client = keep(new BundlerClient(site.server.httpUrl));
    const heard = [];
    await client.subscribe('edits', ({ of }) => heard.push(of));
    const changes = { minValidity: '1m', block: [site.at.paymaster] };
    await client.request('debug_bundler_setConfiguration', changes);
    await until(() => heard.length > 0);
    expect(heard).toEqual(['config']);
    expect(await client.request('aa_getPolicy')).toMatchObject({
      ...changes,
      minValidity: '0xea60',
    });
  });

  test('to one operation start with its present status, and outlive a lost connection', async () => {
    const relay = keep(await relayTo(site.server.port));
    const heard = [];
    const client = keep(new BundlerClient(relay.url, { onConnection: (isUp) => heard.push(isUp) }));
    const userOpHash = await site.send();
    await client.subscribe('userOperationStatus', ({ status }) => heard.push(status), {
      userOpHash,
    });
    await until(() => heard.includes('pending'));
    relay.cut();
    await until(() => heard.includes(false));
    await expect(client.status(userOpHash)).rejects.toThrow(EnvironmentError);
    await site.bundleNow();
    relay.mend();
    await until(() => heard.length === 5);
    expect(heard.filter((each) => typeof each === 'string')).toEqual(['pending', 'included']);
    expect(heard.filter((each) => typeof each === 'boolean')).toEqual([true, false, true]);
  });
});

describe('the debug methods', () => {
  const dump = call('debug_bundler_dumpMempool');

  test.each([
    [{ origin: 'https://example.com' }, false],
    [{ origin: 'null' }, false],
    [{ host: 'rebound.example.com' }, false],
    [{ origin: 'http://localhost:5173' }, true],
  ])('with the headers %j are within reach: %s', async (headers, isReachable) => {
    const { json } = await http('/', { body: [dump, call('eth_supportedEntryPoints')], headers });
    expect(json.map((reply) => 'result' in reply)).toEqual([isReachable, true]);
  });

  test('are within reach of an allowed origin', async () => {
    const { port } = keep(
      await serveBundler(site.bundler, { allowOrigins: ['https://example.com'] }),
    );
    const { json } = await requestJson(port, '/', {
      body: dump,
      headers: { origin: 'https://example.com' },
    });
    expect(json.result).toEqual([]);
  });

  test.each([{ debug: false }, { host: '0.0.0.0' }])(
    'are off with the options %j',
    async (options) => {
      const { port } = keep(await serveBundler(site.bundler, options));
      expect((await requestJson(port, '/', { body: dump })).json.error.code).toBe(-32601);
    },
  );
});

describe('the client', () => {
  test('says so when nothing answers, when the address is none, and when it has waited enough', async () => {
    const server = await serveBundler(site.bundler);
    await server.close();
    await expect(new BundlerClient(server.httpUrl).fees()).rejects.toThrow(
      `Cannot reach the bundler at ${server.httpUrl}`,
    );
    expect(() => new BundlerClient('localhost:3000')).toThrow(
      'Expected an http:// or ws:// address',
    );
    await expect(site.client.waitForReceipt(await site.send(), { timeout: 20 })).rejects.toThrow(
      'is still pending',
    );
  });
});
