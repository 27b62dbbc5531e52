import { UNIT } from '../../harness/base/amount';
import { devKey } from '../../harness/base/keys';
import { dryRun } from '../../harness/contract/dry-run';
import { encodeCalls } from '../../harness/protocol/calls';
import { encodeHandleOps, MAX_BUNDLE_OPS } from '../../harness/protocol/entry-point';
import { verifyingSponsor } from '../../harness/sdk/sponsors/verifying-sponsor';
import { rig, op, sponsored, failedOp, times } from './cast';
import { alice, bundler, ENTRY_DEPOSIT, inputOf, keyOf, limits, script } from './rig';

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
    const sizes = named('UserOperationRevertReason').map((each) => each.revertReason.value?.length);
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
