import { UNIT } from '../../harness/base/amount';
import { fromHex } from '../../harness/base/bytes';
import { dryRun } from '../../harness/contract/dry-run';
import { encodeCalls, decodeCallFailure } from '../../harness/protocol/calls';
import { requiredPrefund } from '../../harness/protocol/cost';
import { decodeSimulation, encodeSimulateValidation } from '../../harness/protocol/entry-point';
import {
  countNewEntries,
  readDepositInfo,
  readEntryPointConfig,
  readNonce,
} from '../../harness/protocol/ledger';
import { packNonce } from '../../harness/protocol/operation';
import { rig, paymaster, aggregator, op, sponsored } from './cast';
import { alice, ENTRY_DEPOSIT, limits, script } from './rig';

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
