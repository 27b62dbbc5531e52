// The checks before bundling and of the whole bundle, aggregation, and the bundler's own money.

import { UNIT } from '../../harness/base/amount';
import { toHex } from '../../harness/base/bytes';
import { devKey } from '../../harness/base/keys';
import { Bundler } from '../../harness/bundler/bundler';
import { requestOf } from '../../harness/contract/request';
import { userOpToJson } from '../../harness/protocol/operation-json';
import { SELECTORS } from '../../harness/protocol/selectors';
import * as traces from '../../harness/shadow/trace-call';
import { alice } from '../protocol/rig';
import { inKey, limits, NOBODY, script, signer, Site } from './site';

jest.mock('../../harness/shadow/trace-call', () => {
  const actual = jest.requireActual('../../harness/shadow/trace-call');
  return { ...actual, traceCall: jest.fn(actual.traceCall) };
});

let secondAggregator;
const site = Site.forEachTest(async (site) => {
  secondAggregator = await site.rig.double();
  await site.stake(secondAggregator);
});
const inHelper = (...actions) => ({ Call: { to: site.at.helper, script: actions } });

async function tracesIn(work) {
  const before = traces.traceCall.mock.calls.length;
  await work();
  return traces.traceCall.mock.calls.length - before;
}

describe('the check before bundling', () => {
  const reader = () => ({ signature: script(inHelper({ RequireEmpty: { Of: site.at.wallet } })) });

  test('reuses a validation while all that it read is unchanged', async () => {
    const hashes = [await site.send(reader()), await site.send({ sender: site.at.otherWallet })];
    await site.doubles.helper.send('run', [[{ Write: { Of: NOBODY } }]]);
    expect(await tracesIn(() => site.bundleNow())).toBe(0);
    expect(await site.statuses(...hashes)).toEqual(['included', 'included']);
  });

  test('finds a rule that is broken only now', async () => {
    const hash = await site.send();
    await site.store('wallet', { Host: 'Now' });
    expect(await site.bundleNow()).toBeNull();
    expect((await site.dropReason(hash)).data.rule).toBe('OP-011');
  });

  test('finds that storage elsewhere has changed', async () => {
    const hash = await site.send(reader());
    await site.doubles.helper.send('run', [[{ Write: { Of: site.at.wallet } }]]);
    await site.bundleNow();
    expect((await site.dropReason(hash)).data.aaCode).toBe('AA23');
  });

  test('finds that a stake has been unlocked', async () => {
    const hash = await site.send({
      paymaster: site.at.stakedPaymaster,
      paymasterData: script({ Context: 1 }),
    });
    await site.doubles.stakedPaymaster.send('manage', ['UnlockStake']);
    await site.bundleNow();
    expect((await site.dropReason(hash)).data.rule).toBe('EREP-050');
  });

  test('finds that the funds have gone, and bans nobody for it', async () => {
    const hash = await site.send();
    await site.doubles.wallet.send('run', [
      [{ Transfer: { to: alice.address, value: 100n * UNIT } }],
    ]);
    await site.bundleNow();
    expect((await site.dropReason(hash)).data.aaCode).toBe('AA21');
    expect((await site.reputation(site.at.wallet)).status).toBe('ok');
  });

  test('holds operations that were added unchecked to the rules', async () => {
    const ops = [
      site.op({ signature: script({ Host: 'Now' }) }),
      site.op({ sender: site.at.otherWallet }),
    ];
    await site.client.request('debug_bundler_addUserOps', ops.map(userOpToJson));
    expect(await site.client.request('debug_bundler_dumpMempool', site.entryPoint)).toEqual(
      ops.map(userOpToJson),
    );
    await site.bundleNow();
    expect(await site.statuses(...ops.map((op) => site.hashOf(op)))).toEqual([
      'dropped',
      'included',
    ]);
  });

  test('an operation that is added again after its inclusion keeps its receipt', async () => {
    const hash = await site.send();
    await site.bundleNow();
    await site.client.request('debug_bundler_addUserOps', [userOpToJson(site.op())]);
    await site.bundleNow();
    expect(await site.statuses(hash)).toEqual(['included']);
  });
});

describe('the check of the whole bundle', () => {
  test('finds a rule that an operation breaks only after another, and bans its entity', async () => {
    const { stakedPaymaster: paymaster, otherWallet } = site.at;
    // Alone, the inner call reverts and `Now` is not reached. The first operation empties the slot.
    const slot = { Raw: '0x01' };
    await site.doubles.stakedPaymaster.send('run', [[{ Write: slot }]]);
    const twoFaced = {
      Try: [{ Call: { to: paymaster, script: [{ RequireEmpty: slot }, { Host: 'Now' }] } }],
    };
    await site.send({ paymaster, paymasterData: script({ Clear: slot }) });
    const second = await site.send({
      paymaster,
      paymasterData: script(twoFaced),
      sender: otherWallet,
    });
    expect(await site.bundleNow()).toBeNull();
    expect((await site.dropReason(second)).message).toMatch(
      /^GREP-040: .* is banned: OP-011: .* now /,
    );
    expect((await site.reputation(paymaster)).status).toBe('banned');
  });

  const slots = [1, 2, 3, 4, 5, 6].map((at) => ({ Raw: `0x0${at}` }));
  test.each([
    [
      'fails the extrinsic when deposits are settled',
      () => [inHelper({ Fill: 1 }), inHelper({ Terminate: alice.address })],
      /^It fails the whole extrinsic with Token\./,
    ],
    [
      'has the bundler pay for storage that it clears again',
      () =>
        ['Write', 'Clear'].map((action) => inHelper(...slots.map((slot) => ({ [action]: slot })))),
      /^It would cost the bundler 0\.\d+ UNIT more than it pays/,
    ],
  ])('drops only the operation that %s', async (_, actions, reason) => {
    const exact = { verificationGasLimit: limits({ storageDeposit: 100_120_000_000n }) };
    const sender = site.at.stakedWallet;
    await site.rig.entryPoint.send('deposit_to', [sender], { value: UNIT });
    const hashes = [];
    for (const key of [1, 2, 3, 4]) {
      const isBad = key === 3;
      const callGasLimit = limits({ refTime: 10n ** 10n, storageDeposit: isBad ? UNIT / 5n : 0n });
      const callData = script(...(isBad ? actions() : []));
      hashes.push(await site.send({ sender, nonce: inKey(key), callData, callGasLimit, ...exact }));
    }
    const before = await site.rig.balance(signer.address);
    await site.bundleNow();
    expect(await site.statuses(...hashes)).toEqual(['included', 'included', 'dropped', 'included']);
    expect((await site.dropReason(hashes[2])).message).toMatch(reason);
    expect(await site.rig.balance(signer.address)).toBeGreaterThan(before);
  });
});

describe('aggregation', () => {
  const member = (aggregator, key, ...actions) => ({
    sender: site.at.stakedWallet,
    nonce: inKey(key),
    signature: script({ Aggregator: aggregator }, ...actions),
  });

  test("each aggregator's operations form one group, beside the plain ones", async () => {
    const [first, second] = [site.at.stakedAggregator, secondAggregator.address];
    const hashes = [
      await site.send(member(first, 0)),
      await site.send(),
      await site.send(member(second, 1)),
      await site.send(member(first, 2)),
    ];
    expect((await site.bundler.bundleNow()).hashes).toEqual([0, 3, 1, 2].map((at) => hashes[at]));
    const { input } = requestOf((await site.chain.state()).metadata, site.chain.head.extrinsics[1]);
    // Three groups.
    expect(toHex(input.subarray(0, 5))).toBe(`${SELECTORS.handleAggregatedOps}0c`);
    expect(await site.reputation(first)).toMatchObject({ opsSeen: 2, opsIncluded: 2 });
  });

  test('a bad signature, a missing aggregator and an unpaid check are refused on arrival', async () => {
    const aggregator = site.at.stakedAggregator;
    const signature = script('BadSignature', { Aggregator: aggregator });
    expect(await site.refusal({ signature })).toMatchObject({ code: -32507, data: { aggregator } });
    expect(await site.refusal(member(NOBODY, 0))).toMatchObject({
      code: -32506,
      data: { aggregator: NOBODY },
    });
    expect(await site.verdict({ preVerificationGas: 3_000_000n })).toBe('accepted');
    expect(await site.verdict({ ...member(aggregator, 0), preVerificationGas: 3_000_000n })).toBe(
      'LIM-070',
    );
  });

  test("when a group's signature fails, only the bad operation is dropped", async () => {
    const aggregator = site.at.stakedAggregator;
    const good = await site.send(member(aggregator, 0));
    const bad = await site.send({ ...member(aggregator, 1), sender: site.at.wallet });
    // As if the aggregator had accepted this signature then, and would not now.
    const state = await site.bundler.snapshot();
    const signature = script('BadSignature', { Aggregator: aggregator });
    const spoil = ({ op, validation, ...rest }) => ({
      ...{ ...rest, op: { ...op, signature } },
      validation: { ...validation, aggregation: { ...validation.aggregation, signature } },
    });
    await site.bundler.restore({ ...state, pool: [state.pool[0], spoil(state.pool[1])] });

    await site.bundleNow();
    expect(await site.statuses(good, bad)).toEqual(['included', 'dropped']);
    expect(await site.reputation(aggregator)).toEqual({ opsSeen: 1, opsIncluded: 1, status: 'ok' });
  });

  test('an aggregator that refuses a group of signatures that it accepts singly is banned', async () => {
    const hashes = [await site.send(member(site.at.stakedAggregator, 0)), await site.send()];
    await site.store('stakedAggregator', { Refuse: 'not together' });
    await site.bundleNow();
    expect(await site.statuses(...hashes)).toEqual(['dropped', 'included']);
    expect((await site.reputation(site.at.stakedAggregator)).status).toBe('banned');
  });
});

describe("the bundler's money", () => {
  const other = (options) =>
    Bundler.start({
      chain: site.chain,
      entryPoint: site.entryPoint,
      signer,
      config: { mode: 'manual' },
      ...options,
    });

  test("a bundle's figures are the chain's own", async () => {
    await site.send({
      ...(await site.deployment('factory')),
      callData: script({ Fill: 1 }),
      callGasLimit: limits({ storageDeposit: UNIT }),
    });
    const before = await site.rig.balance(signer.address);
    const bundle = await site.bundler.bundleNow();
    const { income, fee, storageDeposit, weight, extrinsic, hashes } = bundle;
    expect((await site.rig.balance(signer.address)) - before).toBe(income - fee - storageDeposit);
    expect(income).toBe(site.bundler.status(hashes[0]).receipt.actualGasCost);

    const state = await site.chain.sandbox({ dispatchOf: extrinsic });
    const { real } = await traces.traceCall(
      state,
      requestOf(state.metadata, site.chain.head.extrinsics[1]),
    );
    expect({ weight, storageDeposit }).toEqual({
      weight: real.gasConsumed,
      storageDeposit: real.storageDeposit,
    });
  });

  test('a beneficiary of its own collects', async () => {
    const beneficiary = devKey('dave').address;
    const bundler = await other({ beneficiary });
    const before = await site.rig.balance(beneficiary);
    await bundler.send(site.op());
    const { income } = await bundler.bundleNow();
    await bundler.close();
    expect(await site.rig.balance(beneficiary)).toBe(before + income);
  });

  test('a key with little sends smaller bundles', async () => {
    await site.rig.fund(NOBODY, 6n * UNIT);
    const bundler = await other({ signer: devKey('nobody') });
    for (const key of [0, 1, 2, 3]) await bundler.send(site.op({ nonce: inKey(key) }));
    expect((await bundler.bundleNow()).hashes).toHaveLength(2);
    await bundler.close();
  });

  test('a key without funds is named, and no operation is blamed for it', async () => {
    const bundler = await other({ signer: devKey('nobody') });
    await expect(bundler.send(site.op())).rejects.toThrow(`The bundler's key ${NOBODY} cannot pay`);
    await bundler.close();
  });
});
