import { UNIT } from '../../harness/base/amount';
import { concat, fromHex } from '../../harness/base/bytes';
import { devKey } from '../../harness/base/keys';
import { addWeights } from '../../harness/base/weight';
import { loadFixture } from '../../harness/contract/bundle-file';
import { asEmission, decodeEmission } from '../../harness/contract/events';
import { dryRun } from '../../harness/contract/dry-run';
import { encodeCalls, decodeCallFailure } from '../../harness/userop/calls';
import { bundleWeightLimit, requiredPrefund, unmeteredGas } from '../../harness/userop/cost';
import {
  decodeBaseFee,
  decodeSimulation,
  encodeHandleAggregatedOps,
  encodeHandleOps,
  encodeSimulateValidation,
  MAX_BUNDLE_OPS,
  type OpGroup,
} from '../../harness/userop/entry-point';
import {
  countNewEntries,
  readDepositInfo,
  readEntryPointConfig,
  readNonce,
} from '../../harness/userop/ledger';
import { packNonce, userOpHash, type UserOperation } from '../../harness/userop/operation';
import { SELECTORS } from '../../harness/userop/selectors';
import { verifyingSponsor } from '../../harness/userop/verifying-sponsor';
import {
  alice,
  bundler,
  ENTRY_DEPOSIT,
  inputOf,
  keyOf,
  limits,
  Rig,
  script,
  type Deployed,
} from './rig';

let rig: Rig;
let account: Deployed;
let paymaster: Deployed;
let aggregator: Deployed;

Rig.forEachTest(async (started) => {
  rig = started;
  account = await rig.double({ balance: 100n * UNIT, deposit: 100n * UNIT });
  paymaster = await rig.double({ deposit: 100n * UNIT });
  aggregator = await rig.double();
});

const op = (fields: Partial<UserOperation> = {}) => rig.op({ sender: account.address, ...fields });
const sponsored = (actions: unknown[], fields: Partial<UserOperation> = {}) =>
  op({ paymaster: paymaster.address, paymasterData: script(...actions), ...fields });
const failedOp = (index: number, code: string) => ({ tag: 'FailedOp', value: { index, code } });
const times = <Item>(count: number, make: (index: number) => Promise<Item>) =>
  Promise.all(Array.from({ length: count }, (_, index) => make(index)));

function handleGroups(groups: (Pick<OpGroup, 'ops'> & Partial<OpGroup>)[]) {
  const filled = groups.map((group) => ({ aggregator: undefined, signature: script(), ...group }));
  const ops = groups.flatMap((group) => group.ops);
  const input = encodeHandleAggregatedOps(filled, bundler.address);
  return rig.handle(ops, { input, weightLimit: addWeights(bundleWeightLimit(ops), limits()) });
}

describe('faults that other EntryPoints have had', () => {
  test.each(['0x', '0x01', '0x0001'])(
    'a postOp that reverts with %s stops no one else',
    async (data) => {
      const ops = [await sponsored([{ PostOp: [{ RevertWith: data }] }]), await op({ nonce: 1n })];
      const { results, named } = await rig.handle(ops);
      expect(results.map(({ success }) => success)).toEqual([false, true]);
      expect(named('PostOpRevertReason')[0]?.revertReason).toEqual({
        tag: 'Reverted',
        value: fromHex(data),
      });
    },
  );

  test('whoever submits an operation cannot alter its hash by how they encode it', async () => {
    const sent = await op({ signature: script() });
    const input = encodeHandleOps([sent], bundler.address);
    // The list's length, 1, spelt in two bytes.
    const padded = concat(input.subarray(0, 4), Uint8Array.of(5, 0), input.subarray(5));
    expect((await rig.handle([sent], { input: padded })).results).toEqual([]);

    const resigned = { ...sent, signature: script({ Mark: 1 }) };
    const trailing = concat(encodeHandleOps([resigned], bundler.address), new Uint8Array(9));
    const { results } = await rig.handle([sent], { input: trailing });
    expect(results[0]?.userOpHash).toBe(userOpHash(sent, rig.domain));
  });

  test.each([
    ['alone', []],
    ['before a postOp', [{ Context: 1 }]],
  ])('a call %s gets all its ref_time, or the bundle reverts', async (_name, context) => {
    // The call is given what it needs and no more, so it fails if it is short-changed.
    const work = [{ Spin: 1_000_000 }];
    const { refTime } = (await account.dryRun('run', [work])).gasRequired;
    const sent = await sponsored(context, {
      callData: script(...work),
      callGasLimit: limits({ refTime }),
    });
    const ample = bundleWeightLimit([sent]);
    const restore = await rig.mark();
    const endings = new Set<unknown>();
    for (let given = refTime; given < ample.refTime; given += 10n ** 9n) {
      const { error, results } = await rig.handle([sent], {
        weightLimit: { ...ample, refTime: given },
      });
      endings.add(typeof error === 'object' ? error.value?.code : (error ?? results[0]?.success));
      await restore();
    }
    expect([...endings]).toEqual(['AA95', true]);
  });

  test('an aggregator is given hashes that name the EntryPoint and the chain', async () => {
    const sent = await op({ signature: script({ Aggregator: aggregator.address }) });
    const { receipt } = await handleGroups([{ ops: [sent], aggregator: aggregator.address }]);
    const emission = receipt.events
      .map(asEmission)
      .find((each) => each?.contract === aggregator.address);
    expect(decodeEmission(loadFixture('test_double').abi, emission!)?.fields).toEqual({
      user_op_hashes: [userOpHash(sent, rig.domain)],
    });
  });

  test.each([
    [
      'AA22',
      () =>
        op({ nonce: 2n, signature: script({ Aggregator: aggregator.address }, { ValidUntil: 1 }) }),
    ],
    ['AA24', () => op({ nonce: 2n })],
    [
      'AA32',
      () =>
        sponsored([{ ValidUntil: 1 }], {
          nonce: 2n,
          signature: script({ Aggregator: aggregator.address }),
        }),
    ],
    [
      'AA34',
      () =>
        sponsored(['BadSignature'], {
          nonce: 2n,
          signature: script({ Aggregator: aggregator.address }),
        }),
    ],
  ])('%s gives the index in the bundle, not in the group', async (code, make) => {
    const plain = { ops: [await op(), await op({ nonce: 1n })] };
    const { error } = await handleGroups([
      plain,
      { ops: [await make()], aggregator: aggregator.address },
    ]);
    expect(error).toMatchObject(failedOp(2, code));
  });
});

describe('money', () => {
  test('a deposit_to in validation is not credited a second time as a transfer', async () => {
    const signature = script({ DepositTo: { account: account.address, value: UNIT } });
    const { results } = await rig.handle([await op({ signature })]);
    expect(await rig.deposit(account.address)).toBe(101n * UNIT - results[0]!.actualGasCost);
  });

  test('a withdrawal in validation does not hide a transfer', async () => {
    const signature = script(
      { WithdrawTo: { to: alice.address, amount: 3n * UNIT } },
      { Transfer: { to: rig.entryPoint.address, value: 2n * UNIT } },
    );
    const { results } = await rig.handle([await op({ signature })]);
    expect(await rig.deposit(account.address)).toBe(99n * UNIT - results[0]!.actualGasCost);
  });

  test('storage is charged as declared for the phases that took effect, and for no other', async () => {
    const declared = {
      verificationGasLimit: limits({ storageDeposit: UNIT }),
      paymasterVerificationGasLimit: limits({ storageDeposit: 2n * UNIT }),
      callGasLimit: limits({ storageDeposit: 4n * UNIT }),
      paymasterPostOpGasLimit: limits({ storageDeposit: 8n * UNIT }),
    };
    const ops = [
      await sponsored([{ Context: 1 }], { ...declared, nonce: 0n, callData: script() }),
      await sponsored([], { ...declared, nonce: 1n, callData: script() }),
      await sponsored([{ Context: 1 }], { ...declared, nonce: 2n, callData: script('Trap') }),
      await sponsored([{ PostOp: ['Trap'] }], { ...declared, nonce: 3n, callData: script() }),
      await sponsored([], { ...declared, nonce: 4n }),
    ];
    const { results } = await rig.handle(ops);
    expect(results.map(({ actualGasCost }) => actualGasCost / UNIT)).toEqual([
      15n,
      7n,
      11n,
      3n,
      3n,
    ]);
  });

  test('the price is the base fee and the tip, up to the most that is offered', async () => {
    const free = { verificationGasLimit: limits() };
    const ops = [
      await op({ ...free, nonce: 0n, maxFeePerGas: 5000n, maxPriorityFeePerGas: 300n }),
      await op({ ...free, nonce: 1n, maxFeePerGas: 1100n, maxPriorityFeePerGas: 300n }),
    ];
    const request = {
      origin: alice.address,
      to: rig.entryPoint.address,
      input: fromHex(SELECTORS.baseFeePerGas),
    };
    const baseFee = decodeBaseFee((await dryRun(await rig.chain.state(), request)).output);
    const { results } = await rig.handle(ops);
    expect(baseFee).toBe(1000n);
    expect(results.map((each) => Number(each.actualGasCost) / Number(each.actualGasUsed))).toEqual([
      1300, 1100,
    ]);
  });

  test('a tenth of the unused execution weight is charged, and none of the verification weight', async () => {
    const more = limits({ refTime: limits().refTime + 10n ** 11n });
    const ops = [
      await op({ nonce: 0n }),
      await op({ nonce: 1n }),
      await op({ nonce: 2n, callGasLimit: more }),
      await op({ nonce: 3n, verificationGasLimit: more }),
    ];
    const [, base, call, verification] = (await rig.handle(ops)).results.map((each) =>
      Number(each.actualGasUsed),
    );
    expect(call! - base!).toBeCloseTo(10_000_000, -4);
    expect(verification! - base!).toBeCloseTo(0, -4);
  });

  test('the least preVerificationGas pays for the bundle, and by no more than a tenth too much', async () => {
    const restore = await rig.mark();
    for (const [count, size] of [
      [1, 0],
      [1, 7000],
      [5, 500],
      [40, 100],
    ] as const) {
      const ops = await times(count, async (index) => {
        const lean = { verificationGasLimit: limits(), callGasLimit: limits({ refTime: 0n }) };
        const draft = await op({ ...lean, nonce: BigInt(index), signature: new Uint8Array(size) });
        return { ...draft, preVerificationGas: unmeteredGas(draft, count) };
      });
      const { profit, receipt } = await rig.handle(ops);
      expect(profit).toBeGreaterThanOrEqual(0n);
      expect(profit).toBeLessThan(receipt.fee / 10n);
      await restore();
    }
  });
});

describe('limits', () => {
  test.each([
    ['refTime', 'Trapped'],
    ['proofSize', 'Trapped'],
    ['storageDeposit', 'LimitExceeded'],
  ])('a %s of zero gives nothing, not everything', async (dimension, tag) => {
    const callGasLimit = limits({ storageDeposit: UNIT, [dimension]: 0n });
    const { named } = await rig.handle([await op({ callData: script({ Fill: 1 }), callGasLimit })]);
    expect(named('UserOperationRevertReason')[0]?.revertReason.tag).toBe(tag);
  });

  test('an account that reverts with bytes that read as success has not validated', async () => {
    const valid = `0x0000${'00'.repeat(10)}`;
    expect(
      (await rig.handle([await op({ signature: script({ ReturnWith: valid }) })])).error,
    ).toBeUndefined();
    const { error } = await rig.handle([await op({ signature: script({ RevertWith: valid }) })]);
    expect(error).toMatchObject(failedOp(0, 'AA23'));
  });

  test("a bundle limited to its dry run's gas_required is refused", async () => {
    const sent = await op({ callGasLimit: limits({ refTime: 5n * 10n ** 10n }) });
    const input = encodeHandleOps([sent], bundler.address);
    const request = { origin: bundler.address, to: rig.entryPoint.address, input };
    const { gasRequired, reverted } = await dryRun(await rig.chain.state(), request);
    expect(reverted).toBe(false);
    expect((await rig.handle([sent], { weightLimit: gasRequired })).error).toMatchObject(
      failedOp(0, 'AA95'),
    );
  });

  test('a bundler can starve a call of storage deposit, and the EntryPoint cannot tell', async () => {
    const sent = await op({
      callData: script({ Fill: 2 }),
      callGasLimit: limits({ storageDeposit: UNIT }),
    });
    const { results } = await rig.handle([sent], { storageDepositLimit: ENTRY_DEPOSIT });
    expect(results[0]?.success).toBe(false);
    expect(results[0]?.actualGasCost).toBeLessThan(2n * ENTRY_DEPOSIT);
  });

  test('64 sponsored operations that each deploy an account and call a contract fit in one bundle', async () => {
    const firstOperation = await rig.simpleAccountFactory();
    const counter = await rig.deploy('counter');
    const [owner, signer] = [devKey('bob', 'ecdsa'), devKey('charlie', 'ecdsa')];
    const args = [rig.entryPoint.address, alice.address, rig.domain.chainId, keyOf(signer)];
    const { address } = await rig.deploy('verifying_paymaster', args);
    await rig.entryPoint.send('deposit_to', [address], { value: 100n * UNIT });
    const callData = encodeCalls([{ to: counter.address, data: inputOf('counter', 'increment') }]);
    const ops = await times(64, async (salt) =>
      rig.sign(
        await rig.op({ ...firstOperation(owner, salt), callData }),
        owner,
        verifyingSponsor({ address, signer }),
      ),
    );
    const { error } = await rig.handle(ops, {
      weightLimit: { refTime: 10n ** 12n, proofSize: 10n ** 9n },
    });
    expect([error, await counter.query('get')]).toEqual([undefined, 64n]);
  });

  describe('the largest bundle', () => {
    const weightLimit = { refTime: 129n * 10n ** 10n, proofSize: 10n ** 9n };
    const callData = script({ RevertZeros: 4000 });

    test('fits in memory, whatever its operations return, and revert data is cut to 2 KiB', async () => {
      const ops = await times(MAX_BUNDLE_OPS, (index) => {
        const signature = new Uint8Array(index === 100 ? 26_000 : 0);
        return sponsored([{ Context: index < 32 ? 2048 : 0 }], {
          nonce: BigInt(index),
          callData,
          signature,
        });
      });
      const { error, named } = await rig.handle(ops, { weightLimit });
      expect(error).toBeUndefined();
      const sizes = named('UserOperationRevertReason').map(
        (each) => each.revertReason.value?.length,
      );
      expect(sizes).toEqual(Array(MAX_BUNDLE_OPS).fill(2048));
    });

    test('holds no more operations', async () => {
      const ops = await times(MAX_BUNDLE_OPS + 1, (index) => op({ nonce: BigInt(index) }));
      expect((await rig.handle(ops, { weightLimit })).error).toMatchObject({ tag: 'TooManyOps' });
    });

    test('holds no more than 64 KiB of context', async () => {
      const ops = await times(33, (index) =>
        sponsored([{ Context: 2048 }], { nonce: BigInt(index) }),
      );
      expect((await rig.handle(ops, { weightLimit })).error).toMatchObject(failedOp(32, 'AA35'));
    });
  });
});

test('a simulation reports what validation answered, judges none of it and changes nothing', async () => {
  const signature = script('BadSignature', { ValidAfter: 5 }, { ValidUntil: 6 });
  const ops = [
    await sponsored([{ Context: 3 }], { signature }),
    await op({ nonce: 1n, signature: script({ Aggregator: aggregator.address }) }),
  ];
  const input = encodeSimulateValidation(ops);
  const { output, reverted } = await dryRun(await rig.chain.state(), {
    origin: alice.address,
    to: rig.entryPoint.address,
    input,
  });
  expect(reverted).toBe(true);
  expect(decodeSimulation(output)?.value).toMatchObject([
    {
      account: { signatureFailed: true, validAfter: 5n, validUntil: 6n },
      paymaster: { context: new Uint8Array(3) },
    },
    { account: { aggregator: aggregator.address, validUntil: undefined }, paymaster: undefined },
  ]);
});

test('a window holds at both of its ends, and not a millisecond outside them', async () => {
  const restore = await rig.mark();
  const now = (await rig.chain.state()).block.timestamp + 1000;
  for (const [after, until, holds] of [
    [now, now, true],
    [now + 1, now + 9, false],
    [0, now - 1, false],
  ] as const) {
    const { error } = await rig.handle([
      await op({ signature: script({ ValidAfter: after }, { ValidUntil: until }) }),
    ]);
    expect(error === undefined).toBe(holds);
    await restore();
  }
});

test('an account passes up the index and the output of the call that failed', async () => {
  const calls = [
    { to: alice.address, value: 1n },
    { to: paymaster.address, data: script({ RevertWith: '0xbeef' }) },
  ];
  const { named } = await rig.handle([await op({ callData: encodeCalls(calls) })]);
  expect(decodeCallFailure(named('UserOperationRevertReason')[0]!.revertReason.value!)).toEqual({
    index: 1,
    failure: { tag: 'Reverted', value: fromHex('beef') },
  });
});

test("reading storage gives what the EntryPoint's messages do", async () => {
  const key = (1n << 191n) + 5n;
  const newcomer = await rig.double({ balance: 10n * UNIT });
  const verificationGasLimit = limits({ storageDeposit: 2n * ENTRY_DEPOSIT });
  const sent = await rig.op({
    sender: newcomer.address,
    nonce: packNonce(key, 0n),
    verificationGasLimit,
  });
  expect(await countNewEntries(rig.storage, sent)).toBe(2n);
  const { results, profit } = await rig.handle([sent]);
  await newcomer.send('manage', [{ AddStake: { unstakeDelay: 77 } }], { value: UNIT });

  expect(profit).toBeGreaterThanOrEqual(0n);
  expect(await readEntryPointConfig(rig.storage)).toEqual({
    chainId: rig.domain.chainId,
    entryDeposit: ENTRY_DEPOSIT,
  });
  expect(await readNonce(rig.storage, newcomer.address, key)).toBe(packNonce(key, 1n));
  expect(await readNonce(rig.storage, newcomer.address)).toBe(0n);
  expect(
    await rig.entryPoint.query('get_nonce', [newcomer.address, `0x${key.toString(16)}`]),
  ).toMatchObject({ sequence: 1n });
  const deposit = requiredPrefund(sent) - results[0]!.actualGasCost;
  const stake = { deposit, staked: true, stake: UNIT };
  expect(await readDepositInfo(rig.storage, newcomer.address)).toEqual({
    ...stake,
    unstakeDelay: 77n,
    withdrawTime: 0n,
  });
  expect(await rig.entryPoint.query('get_deposit_info', [newcomer.address])).toEqual({
    ...stake,
    unstake_delay: 77n,
    withdraw_time: 0n,
  });
  expect(rig.domain.chainId).toBe(await rig.entryPoint.query('chain_id'));
});
