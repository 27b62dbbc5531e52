import { UNIT } from '../../harness/base/amount';
import { Bundler } from '../../harness/bundler/bundler';
import { stateFromJson, stateToJson } from '../../harness/bundler/state';
import { maxStorageDeposit } from '../../harness/protocol/cost';
import { encodeUserOp } from '../../harness/protocol/operation';
import { userOpToJson } from '../../harness/protocol/operation-json';
import { until } from '../node/helpers';
import { inKey, limits, script, signer, Site } from './site';

const site = Site.forEachTest();

async function sendMany(count, fields = {}) {
  const hashes = [];
  for (let key = 0; key < count; key++) {
    hashes.push(await site.send({ sender: site.at.stakedWallet, nonce: inKey(key), ...fields }));
  }
  return hashes;
}

const sizesOfBundles = async () =>
  (await site.bundler.bundleAll()).map(({ hashes }) => hashes.length);

describe('packing', () => {
  const heavy = { callGasLimit: limits({ refTime: 500_000_000_000n }) };
  const withContext = () => ({
    paymaster: site.at.stakedPaymaster,
    paymasterData: script({ Context: 100 }),
  });

  test.each([
    ['the count', () => ({ maxBundleOps: 2 }), () => ({})],
    ["the chain's weight", () => ({}), () => heavy],
    ['its own weight limit', () => ({ maxBundleRefTime: 45_000_000_000n }), () => ({})],
    ['the size', () => ({ maxBundleSize: (2.9 * encodeUserOp(site.op()).length) | 0 }), () => ({})],
    ['the deposit', () => ({ maxBundleDeposit: 2n * maxStorageDeposit(site.op()) }), () => ({})],
    ['the contexts', () => ({ maxBundleContextSize: 299 }), withContext],
  ])('a bundle stays within %s', async (_, config, fields) => {
    site.bundler.configure(config());
    await sendMany(3, fields());
    expect(await sizesOfBundles()).toEqual([2, 1]);
  });

  test('a throttled entity has few operations in one bundle', async () => {
    await sendMany(3);
    site.bundler.configure({ throttledBundleOps: 2 });
    site.bundler.setReputation(site.at.stakedWallet, { opsSeen: 200, opsIncluded: 0 });
    expect(await sizesOfBundles()).toEqual([2, 1]);
  });

  test('an operation that no bundle could hold is refused', async () => {
    const tooHeavy = await site.refusal({ callGasLimit: limits({ refTime: 1_400_000_000_000n }) });
    const tooLarge = await site.refusal({ callGasLimit: limits({ storageDeposit: 1001n * UNIT }) });
    expect([tooHeavy, tooLarge]).toMatchObject([
      { code: -32602, message: expect.stringContaining('refTime') },
      { code: -32602, message: expect.stringContaining('storageDeposit') },
    ]);
  });

  test("an operation below the chain's fee is refused", async () => {
    expect((await site.refusal({ maxFeePerGas: 900n })).message).toMatch(
      /^maxFeePerGas must be at least/,
    );
  });
});

describe('a full pool', () => {
  test('evicts its cheapest operation for a dearer one, and refuses any other', async () => {
    site.bundler.configure({ maxPoolSize: 2 });
    const tipping = (key, tip) => ({
      nonce: inKey(key),
      maxPriorityFeePerGas: tip,
      paymaster: site.at.paymaster,
    });
    const [dear, cheap] = [await site.send(tipping(0, 30n)), await site.send(tipping(1, 10n))];
    expect((await site.refusal(tipping(2, 10n))).message).toContain('The pool is full');
    const middling = await site.send(tipping(2, 20n));
    expect(await site.pooled()).toEqual([dear, middling]);
    expect((await site.dropReason(cheap)).message).toContain('Evicted');
    expect((await site.reputation(site.at.paymaster)).opsSeen).toBe(2);
  });
});

describe('nonces in a row', () => {
  test('operations may build on pending ones, a deployment among them', async () => {
    const { sender, ...deployment } = await site.deployment('factory');
    const hashes = [await site.send({ sender, ...deployment })];
    expect(site.bundler.isDeploying(sender)).toBe(true);
    hashes.push(await site.send({ sender, nonce: await site.client.nextNonce(sender) }));
    hashes.push(await site.send({ sender, nonce: inKey(7) }));
    expect(await site.verdict({ sender, nonce: 3n })).toBe('AA25');
    expect((await site.bundler.bundleNow()).hashes).toEqual(hashes);
  });

  test('what builds on a dropped operation is dropped too', async () => {
    const first = await site.send({ paymaster: site.at.stakedPaymaster });
    const second = await site.send({ nonce: 1n });
    await site.store('stakedPaymaster', { Refuse: 'no' });
    await site.bundler.bundleAll();
    expect((await site.dropReason(first)).data.aaCode).toBe('AA33');
    expect((await site.dropReason(second)).data.aaCode).toBe('AA25');
    expect(site.bundler.reputations().filter(({ status }) => status !== 'ok')).toEqual([]);
  });

  test("an operation that needs its predecessor's execution waits a bundle, unblamed", async () => {
    const slot = { Raw: '0x01' };
    await site.doubles.wallet.send('run', [[{ Write: slot }]]);
    await site.send({ callData: script({ Clear: slot }) });
    await site.send({ nonce: 1n, signature: script({ RequireEmpty: slot }) });
    expect(await sizesOfBundles()).toEqual([1, 1]);
  });

  test('the row has a limit', async () => {
    site.bundler.configure({ maxQueuedNonces: 1 });
    await site.send();
    await site.send({ nonce: 1n });
    expect((await site.refusal({ nonce: 2n })).message).toContain('more than 1 pending');
  });
});

describe("another bundler's work", () => {
  test('an operation that it includes gets its receipt here, and counts as included', async () => {
    const op = site.op({ paymaster: site.at.paymaster });
    const hash = await site.client.send(op);
    const { receipt } = await site.rig.handle([op]);
    expect((await site.client.waitForReceipt(hash)).receipt.transactionHash).toBe(receipt.hash);
    expect(await site.reputation(site.at.paymaster)).toMatchObject({ opsSeen: 1, opsIncluded: 1 });
    expect(await site.bundleNow()).toBeNull();
  });

  test('a rival with the same nonce ends ours, and earns its paymaster nothing', async () => {
    const ours = await site.send();
    const rival = site.op({ paymaster: site.at.paymaster });
    await site.rig.handle([rival]);
    expect((await site.dropReason(ours)).message).toContain(`${site.hashOf(rival)} was included`);
    expect(await site.client.status(site.hashOf(rival))).toMatchObject({
      status: 'included',
      userOperation: userOpToJson(rival),
    });
    expect((await site.reputation(site.at.paymaster)).opsIncluded).toBe(0);
  });

  test("the events of another EntryPoint are nobody's receipt", async () => {
    const op = site.op({ paymaster: site.at.paymaster });
    const other = await site.rig.deploy('entry_point', [site.chain.genesisHash, 0]);
    await other.send('deposit_to', [site.at.paymaster], { value: 10n * UNIT });
    const { results } = await site.rig.handle(
      [{ ...op, callData: script({ IsContract: site.entryPoint }) }],
      { to: other.address },
    );
    expect(results).toHaveLength(1);
    expect(await site.statuses(results[0].userOpHash)).toEqual(['unknown']);
  });
});

describe('time', () => {
  test('an operation expires after waiting too long', async () => {
    const hash = await site.send();
    await site.chain.clock.advanceTime(86_400_001);
    expect((await site.dropReason(hash)).message).toBe('Expired: it waited more than 86400 s');
  });

  test.each([
    ['account', () => ({ signature: script({ ValidAfter: site.now + 1 }) }), 'AA22'],
    [
      'paymaster',
      () => ({
        paymaster: site.at.paymaster,
        paymasterData: script({ ValidUntil: site.now + 29_999 }),
      }),
      'AA32',
    ],
  ])("the %s's window is told in the refusal", async (role, fields, aaCode) => {
    expect(await site.refusal(fields())).toMatchObject({
      code: -32503,
      data: { aaCode, [role]: expect.any(String), validAfter: expect.stringMatching(/^0x/) },
    });
  });

  test('an operation whose window would close before the next block is not sent', async () => {
    const hash = await site.send({ signature: script({ ValidUntil: site.now + 60_000 }) });
    await site.chain.clock.advanceTime(59_500);
    expect(await site.bundleNow()).toBeNull();
    expect((await site.dropReason(hash)).code).toBe(-32503);
  });

  test('only so many finished operations are remembered', async () => {
    site.bundler.configure({ maxHistory: 2 });
    const hashes = await sendMany(3);
    await site.bundleNow();
    expect(await site.statuses(...hashes)).toEqual(['unknown', 'included', 'included']);
  });
});

test('contexts that the EntryPoint has no room for wait, whatever the parameter allows', async () => {
  await site.configure({ maxBundleContextSize: 1_000_000 });
  const paymaster = site.at.stakedPaymaster;
  const fields = {
    sender: site.at.stakedWallet,
    paymaster,
    paymasterData: script({ Context: 2048 }),
  };
  const small = limits({ refTime: 1_000_000_000n, storageDeposit: UNIT / 4n });
  for (const field of Object.keys(site.op()).filter((key) => key.endsWith('GasLimit'))) {
    fields[field] = small;
  }
  await sendMany(32, fields);
  await site.send({ ...fields, sender: site.at.wallet });
  expect((await site.bundler.bundleAll()).map(({ hashes }) => hashes.length)).toEqual([32, 1]);
});

describe('auto mode', () => {
  test('sends a backlog without waiting for a timer between its bundles', async () => {
    await sendMany(3);
    const timers = jest.spyOn(globalThis, 'setTimeout');
    const done = new Promise((resolve) => {
      const stop = site.bundler.on(() => site.bundler.poolSize === 0 && resolve(stop()));
    });
    site.bundler.configure({ mode: 'auto', bundleThreshold: 1, maxBundleOps: 1 });
    await done;
    expect(timers.mock.calls.filter(([, delay]) => delay === 0)).toHaveLength(1);
    timers.mockRestore();
  });

  test('bundles as soon as enough operations wait', async () => {
    site.bundler.configure({ mode: 'auto', bundleThreshold: 3, bundleInterval: '1h' });
    const hashes = await sendMany(3);
    await until(() => site.bundler.bundles().length > 0);
    expect(site.bundler.bundles()[0].hashes).toEqual(hashes);
  });

  test('bundles fewer after the interval, and takes over what waited in manual mode', async () => {
    const hash = await site.send();
    await site.configure({ bundleInterval: 1 });
    await site.client.request('debug_bundler_setBundlingMode', 'auto');
    expect((await site.client.waitForReceipt(hash)).success).toBe(true);
  });
});

test('a listener that throws is reported, and the operation goes its way', async () => {
  const errors = [];
  const stop = site.bundler.on((event) => {
    if (event.type === 'error') errors.push(event.error.message);
    if (event.type === 'status') throw new Error(event.status.status);
  });
  await site.send();
  await site.bundleNow();
  stop();
  expect(errors).toEqual(['pending', 'submitted', 'included']);
});

describe('saved state', () => {
  test('survives JSON, and another bundler goes on from it', async () => {
    const failed = await site.send({
      callData: script({ Refuse: 'no' }),
      paymaster: site.at.paymaster,
    });
    await site.bundleNow();
    const pending = await site.send({
      nonce: 1n,
      signature: script({ Aggregator: site.at.stakedAggregator }),
    });
    const state = await site.bundler.snapshot();
    const copy = stateFromJson(JSON.parse(JSON.stringify(stateToJson(state))));
    expect(copy).toEqual(state);

    const successor = await Bundler.start({
      chain: site.chain,
      entryPoint: site.entryPoint,
      signer,
    });
    await successor.restore(copy);
    await successor.bundleNow();
    await successor.close();
    expect([failed, pending].map((hash) => successor.status(hash).status)).toEqual([
      'failed',
      'included',
    ]);
    expect(successor.reputation(site.at.paymaster).opsIncluded).toBe(1);
  });

  test.each([
    [null, 'of version 1, found nothing'],
    [{ version: 2 }, 'of version 1, found 2'],
    [{ version: 1, config: {}, head: {}, reputation: {} }, 'no valid "pool"'],
    [
      {
        version: 1,
        config: { a: { $integer: 'x' } },
        head: {},
        reputation: {},
        pool: [],
        finished: [],
        bundles: [],
      },
      'malformed',
    ],
  ])('is refused if it is %j', (json, message) => {
    expect(() => stateFromJson(json)).toThrow(message);
  });

  test('an operation whose block the chain takes back waits again, and is included once more', async () => {
    const hash = await site.send({ paymaster: site.at.paymaster });
    const takeBack = await site.rig.mark();
    await site.bundleNow();
    await takeBack();
    await site.chain.clock.advanceBlocks(2);
    expect(await site.statuses(hash)).toEqual(['pending']);
    await site.bundleNow();
    expect((await site.client.waitForReceipt(hash)).receipt.blockHash).toBe(site.chain.head.hash);
    expect(await site.reputation(site.at.paymaster)).toMatchObject({ opsSeen: 1, opsIncluded: 1 });
  });
});
