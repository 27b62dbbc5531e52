// Faults that other EntryPoints have had.

import { concat, fromHex } from '../../harness/base/bytes';
import { loadFixture } from '../../harness/contract/artifact-file';
import { asEmission, decodeEmission } from '../../harness/contract/events';
import { bundleWeightLimit } from '../../harness/protocol/cost';
import { encodeHandleOps } from '../../harness/protocol/entry-point';
import { userOpHash } from '../../harness/protocol/operation';
import { rig, account, aggregator, op, sponsored, failedOp, handleGroups } from './cast';
import { bundler, limits, script } from './rig';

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
