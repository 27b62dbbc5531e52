// Faults that other bundlers have had. Those of other EntryPoints are in test/protocol.

import { UNIT } from '../../harness/base/amount';
import { concat, toHex } from '../../harness/base/bytes';
import { encodeRuntimeCall } from '../../harness/chain/extrinsic';
import { transact } from '../../harness/chain/transact';
import { encodeRequest } from '../../harness/contract/request';
import { encodeCalls } from '../../harness/protocol/calls';
import { bundleWeightLimit, requiredPrefund } from '../../harness/protocol/cost';
import { encodeHandleOps } from '../../harness/protocol/entry-point';
import { userOperation } from '../../harness/protocol/operation';
import { alice } from '../protocol/rig';
import { errorOf, inKey, script, Site } from './site';

const site = Site.forEachTest();
afterEach(() => jest.restoreAllMocks());

const stubs = { signer: { stubSignature: () => script(), sign: () => script() } };

/** Runs `action` once, just before the chain's next use of this method. */
function before(method, action) {
  // As on a node, where others can get in between a bundle's dry run and its block.
  jest.replaceProperty(site.chain, 'trials', undefined);
  const original = site.chain[method].bind(site.chain);
  jest.spyOn(site.chain, method).mockImplementationOnce(async (...args) => {
    await action();
    return original(...args);
  });
}

/** The numbers of the `Marked` events among some logs of doubles. */
const marksIn = (logs) =>
  logs.filter(({ data }) => data.length === 10).map(({ data }) => parseInt(data.slice(2, 4), 16));

test("inclusion frees a sender's place, so its fifth operation needs no stake", async () => {
  for (let nonce = 0n; nonce < 6n; nonce++) {
    const hash = await site.send({ nonce });
    await site.bundleNow();
    expect(await site.statuses(hash)).toEqual(['included']);
  }
});

test('a replacement is refused if the original is mined while it is being validated', async () => {
  const original = site.op();
  await site.client.send(original);
  await site.rig.fund(site.at.helper, 1n);
  before('sandbox', () => site.rig.handle([original]));
  const { data } = await site.refusal({ maxFeePerGas: 4000n, maxPriorityFeePerGas: 200n });
  expect(data.aaCode).toBe('AA25');
  expect(await site.pooled()).toEqual([]);
  expect(await site.statuses(site.hashOf(original))).toEqual(['included']);
});

test('a replacement is refused while the original is on its way into a block', async () => {
  const hash = await site.send();
  let seen;
  before('submit', async () => {
    const { message } = await site.refusal({ maxFeePerGas: 4000n, maxPriorityFeePerGas: 200n });
    seen = [message, ...(await site.statuses(hash))];
  });
  await site.bundleNow();
  expect(seen).toEqual(['The operation with this nonce is already in a bundle', 'submitted']);
  expect(await site.statuses(hash)).toEqual(['included']);
});

test('a paymaster that a replacement drops is no longer held to have seen the operation', async () => {
  await site.send({ paymaster: site.at.paymaster });
  await site.send({ maxFeePerGas: 4000n, maxPriorityFeePerGas: 200n });
  expect((await site.reputation(site.at.paymaster)).opsSeen).toBe(0);
});

test("operations that each fit a paymaster's deposit never exceed it together in a bundle", async () => {
  const { paymaster, otherWallet } = site.at;
  const hashes = [
    await site.send({ paymaster }),
    await site.send({ paymaster, sender: otherWallet }),
  ];
  const amount = 100n * UNIT - (2n * requiredPrefund(site.op({ paymaster })) - 1n);
  await site.doubles.paymaster.send('manage', [{ WithdrawDeposit: { to: alice.address, amount } }]);

  await site.bundleNow();
  expect(await site.statuses(...hashes)).toEqual(['included', 'pending']);
  expect((await site.reputation(paymaster)).status).toBe('ok');
  expect(site.bundler.bundles().map(({ failure }) => failure)).toEqual([undefined]);
});

test('a receipt has none of the logs from earlier in the transaction, or of other operations', async () => {
  const ops = [site.at.wallet, site.at.otherWallet].map((sender, index) =>
    site.op({
      sender,
      signature: script({ Mark: 10 + index }),
      callData: script({ Mark: 20 + index }),
    }),
  );
  const { metadata } = await site.chain.state();
  const calls = [
    { to: site.at.helper, input: script({ Mark: 1 }), weightLimit: bundleWeightLimit([]) },
    {
      to: site.entryPoint,
      input: encodeHandleOps(ops, alice.address),
      weightLimit: bundleWeightLimit(ops),
    },
  ].map((call) => encodeRequest(metadata, { origin: alice.address, ...call }));
  const emptyBatch = encodeRuntimeCall(metadata, 'Utility.batch_all', [[]]);
  await transact(
    site.chain,
    alice,
    concat(emptyBatch.subarray(0, 2), Uint8Array.of(2 << 2), ...calls),
  );

  for (const [index, op] of ops.entries()) {
    const { validationLogs, logs } = await site.client.waitForReceipt(site.hashOf(op), {
      timeout: 0,
    });
    expect([marksIn(validationLogs), marksIn(logs)]).toEqual([[10 + index], [20 + index]]);
  }
});

test("a reverted operation's receipt has its reason", async () => {
  const calls = [script(), script({ Refuse: 'out of stock' })].map((data) => ({
    to: site.at.helper,
    data,
  }));
  const hashes = [
    await site.send({ callData: script({ RevertWith: '0xbeef' }) }),
    await site.send({ sender: site.at.otherWallet, callData: encodeCalls(calls) }),
    await site.send({ sender: site.at.stakedWallet, callData: script('Trap') }),
  ];
  await site.bundleNow();
  expect(await site.statuses(...hashes)).toEqual(['failed', 'failed', 'failed']);
  expect(await Promise.all(hashes.map((hash) => site.client.waitForReceipt(hash)))).toMatchObject([
    { success: false, reason: '0xbeef' },
    {
      success: false,
      failure: { phase: 'execution', call: 1, message: 'Call 1 failed: out of stock' },
    },
    { success: false, reason: '0x', failure: { kind: 'Trapped' } },
  ]);
});

test('when a bundle fails on the chain, its offender says why and the others go on', async () => {
  const [good, bad] = [await site.send(), await site.send({ sender: site.at.otherWallet })];
  before('submit', () => site.store('otherWallet', { Refuse: 'front-run' }));
  await site.bundleNow();
  expect(await site.client.request('aa_getBundles')).toMatchObject([
    { failure: { data: { aaCode: 'AA23' } } },
  ]);
  expect((await errorOf(site.client.waitForReceipt(bad))).message).toContain('front-run');
  await site.bundleNow();
  expect(await site.statuses(good)).toEqual(['included']);
});

test('a deeply nested call does not run out of weight with exactly the estimate', async () => {
  let nested = [{ Write: { Raw: '0x01' } }, { Spin: 1000 }];
  for (let depth = 0; depth < 8; depth++)
    nested = [{ Call: { to: site.at.helper, script: nested } }];
  const op = await site.client.prepare(
    { sender: site.at.wallet, callData: script(...nested) },
    stubs,
  );
  const hash = await site.client.send(op);
  await site.bundleNow();
  expect(await site.statuses(hash)).toEqual(['included']);
});

test('decay takes each count from itself, so a bad reputation stays bad', async () => {
  await site.setReputation(site.at.paymaster, 2400, 48);
  await site.chain.clock.advanceTime(3_600_000);
  expect(await site.reputation(site.at.paymaster)).toEqual({
    opsSeen: 2300,
    opsIncluded: 46,
    status: 'banned',
  });
});

test("an unstaked paymaster's allowance grows by its inclusions times their rate", async () => {
  // 0 + (2 / 4) x 2 places. Adding the rate and the count instead would give seven.
  await site.configure({ maxOpsPerUnstakedEntity: 0 });
  await site.setReputation(site.at.paymaster, 4, 2);
  const sponsored = (key) => site.verdict({ paymaster: site.at.paymaster, nonce: inKey(key) });
  expect([await sponsored(0), await sponsored(1)]).toEqual(['accepted', 'UREP-020']);
});

test('the dearest operation goes first', async () => {
  const hashes = [];
  for (const tip of [5, 50, 20])
    hashes.push(await site.send({ nonce: inKey(tip), maxPriorityFeePerGas: BigInt(tip) }));
  expect((await site.bundler.bundleNow()).hashes).toEqual([hashes[1], hashes[2], hashes[0]]);
});

test('a rise of exactly a tenth replaces, also where floating point would miss it', async () => {
  const huge = 10n ** 24n;
  await site.send({ maxFeePerGas: 3000n, maxPriorityFeePerGas: 100n });
  expect(await site.verdict({ maxFeePerGas: 3300n, maxPriorityFeePerGas: 110n })).toBe('accepted');
  await site.send({ maxFeePerGas: 4000n, maxPriorityFeePerGas: huge });
  expect(
    await site.verdict({ maxFeePerGas: 4400n, maxPriorityFeePerGas: huge + huge / 10n - 1n }),
  ).toContain('replacement');
  expect(await site.verdict({ maxFeePerGas: 4400n, maxPriorityFeePerGas: huge + huge / 10n })).toBe(
    'accepted',
  );
});

test("windows go by the chain's clock, not the machine's", async () => {
  const century = 100 * 365 * 86_400_000;
  await site.chain.clock.advanceTime(century);
  const between = (from, to) => ({ signature: script({ ValidAfter: from }, { ValidUntil: to }) });
  expect(await site.refusal(between(0, Date.now() + 3_600_000))).toMatchObject({ code: -32503 });
  expect(await site.verdict(between(site.now, site.now + 3_600_000))).toBe('accepted');
});

test('the call of a first operation is estimated on the deployed account', async () => {
  const callData = script({ Fill: 2 });
  const draft = userOperation({ ...(await site.deployment('factory')), callData });
  const { callGasLimit } = await site.client.estimate(draft);
  expect(callGasLimit.storageDeposit).toBeGreaterThan((2n * UNIT) / 10n);
  const failing = { ...draft, callData: script({ RevertWith: '0x07' }) };
  expect((await errorOf(site.client.estimate(failing))).data.failure.data).toBe(
    toHex(Uint8Array.of(7)),
  );
});

test('a fault in a later group evicts that operation, not the one at its place in the bundle', async () => {
  const member = script({ Aggregator: site.at.stakedAggregator });
  const plain = await site.send({ maxPriorityFeePerGas: 200n });
  const grouped = await site.send({ sender: site.at.otherWallet, signature: member });
  before('submit', () => site.store('otherWallet', { ValidUntil: 1 }));
  expect((await site.bundler.bundleNow()).failure).toMatchObject({ code: 'AA22', index: 1 });
  expect(await site.statuses(plain, grouped)).toEqual(['pending', 'dropped']);
});

test("on the embedded chain, the bundle's trial is the one block that is mined", async () => {
  const bad = await site.send({ sender: site.at.otherWallet });
  await site.store('otherWallet', { Refuse: 'changed its mind' });
  const good = await site.send({});
  const trials = jest.spyOn(site.chain.trials, 'submit');
  const { number } = site.chain.head;
  await site.bundleNow();
  expect(await site.statuses(bad, good)).toEqual(['dropped', 'included']);
  expect(trials).toHaveBeenCalled();
  expect(site.chain.head.number).toBe(number + 1);
});
