import { UNIT } from '../../harness/base/amount';
import { concat, fromHex } from '../../harness/base/bytes';
import { dryRun } from '../../harness/contract/dry-run';
import { requiredPrefund } from '../../harness/protocol/cost';
import { decodeBaseFee } from '../../harness/protocol/entry-point';
import { encodeValidateUserOp } from '../../harness/protocol/phases';
import { SELECTORS } from '../../harness/protocol/selectors';
import { rig, account, op, sponsored, times } from './cast';
import { alice, limits, script, unmeteredGas } from './rig';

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
  expect(results.map(({ actualGasCost }) => actualGasCost / UNIT)).toEqual([15n, 7n, 11n, 3n, 3n]);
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

test('an operation so large that handling it outruns the prefund pays the prefund, and says so', async () => {
  const callData = concat(fromHex(SELECTORS.executeUserOp), new Uint8Array(64_000));
  const draft = await op({ callData, callGasLimit: limits({ refTime: 0n }), maxFeePerGas: 1000n });
  const input = encodeValidateUserOp(draft, rig.domain.chainId, 0n);
  const request = { origin: alice.address, to: account.address, input };
  const { refTime } = (await dryRun(await rig.chain.state(), request)).gasRequired;
  const sent = { ...draft, verificationGasLimit: limits({ refTime }) };

  const weightLimit = { refTime: 10n ** 11n, proofSize: 10n ** 8n };
  const { named, results } = await rig.handle([sent], { weightLimit });
  expect(named('UserOperationPrefundTooLow')).toHaveLength(1);
  expect(results[0]?.actualGasCost).toBe(requiredPrefund(sent));
});

test('what is not measured is a fixed amount for a bundle, an operation and a byte', async () => {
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
