// What docs/reference/pallet-contracts.md says about weight and calls, held against the running pallet.

import { UNIT } from '../../harness/base/amount';
import { fromHex, NO_BYTES, toHex } from '../../harness/base/bytes';
import { devKey } from '../../harness/base/keys';
import { findConstructor } from '../../harness/contract/abi';
import { loadFixture } from '../../harness/contract/artifact-file';
import { readContractStorage } from '../../harness/contract/contract-state';
import { dryRun } from '../../harness/contract/dry-run';
import { encodeInput } from '../../harness/contract/input';
import { sendCall } from '../../harness/contract/send';
import { encodeValidateUserOp } from '../../harness/protocol/phases';
import { asFields, asInteger, asList } from '../../harness/scale/value';
import { alice, inputOf, Rig, script, type Deployed } from './rig';

let rig: Rig;
let caller: Deployed;
let callee: Deployed;

Rig.forEachTest(async (started) => {
  rig = started;
  [caller, callee] = [await rig.double({ balance: UNIT }), await rig.double()];
});

const call = (...actions: unknown[]) => ({ Call: { to: callee.address, script: actions } });
const callBack = (...actions: unknown[]) => ({ Call: { to: caller.address, script: actions } });
const limited = (limits: object, ...actions: unknown[]) => ({
  Limited: { limits: { refTime: 0, proofSize: 0, storageDeposit: 0, ...limits }, script: actions },
});
const run = (actions: unknown[], options = {}) => caller.dryRun('run', [actions], options);
const notes = async (...actions: unknown[]) => asList(await caller.query('run', [actions]));
const answer = async (action: unknown) => asInteger(asFields((await notes(action))[0]).Answer);
/** What the callee's `gas_left` gave. */
async function calleeRefTime(limits: object) {
  const [note] = await notes(limited(limits, call({ Host: 'GasLeft' })));
  return Buffer.from(fromHex(asFields(note).Output as string)).readBigUInt64LE(4);
}

describe('weight', () => {
  test('running out of either dimension is OutOfGas, and a limit must cover the peak', async () => {
    const actions = [{ Read: { Raw: '0x01' } }];
    const { gasRequired, gasConsumed } = await run(actions);
    expect(gasRequired.proofSize - gasConsumed.proofSize).toBeGreaterThan(16_000n);
    expect((await run(actions, { weightLimit: gasRequired })).error).toBeUndefined();
    for (const weightLimit of [
      { ...gasRequired, refTime: gasConsumed.refTime - 1n },
      { ...gasRequired, proofSize: gasRequired.proofSize - 1n },
    ]) {
      expect((await run(actions, { weightLimit })).error?.name).toBe('Contracts.OutOfGas');
    }
  });

  test('the stable gas_left gives ref_time alone', async () => {
    const weightLimit = { refTime: 10n ** 10n, proofSize: 10n ** 6n };
    const [note] = asList(await caller.query('run', [[{ Host: 'GasLeft' }]], { weightLimit }));
    expect(asFields(note).Answer).toBeGreaterThan(9n * 10n ** 9n);
    expect(asFields(note).Answer).toBeLessThan(weightLimit.refTime);
  });

  test("loading code is charged to the caller, outside the callee's limit", async () => {
    const proofSize = 30_000;
    expect(loadFixture('entry_point').code.length).toBeGreaterThan(proofSize);
    const input = toHex(inputOf('entry_point', 'chain_id'));
    const query = { CallRaw: { to: rig.entryPoint.address, value: 0, input } };
    expect((await run([limited({ proofSize }, query)])).outcome.status).toBe('returned');
  });

  test('a trap gives back the weight that it did not use', async () => {
    const { gasConsumed } = await run([{ Try: [limited({ refTime: 10n ** 11n }, call('Trap'))] }]);
    expect(gasConsumed.refTime).toBeLessThan(2n * 10n ** 9n);
  });

  test('a limit of zero means all that is left, and one means nothing', async () => {
    expect(await calleeRefTime({})).toBeGreaterThan(290n * 10n ** 9n);
    expect(await notes(limited({}, call({ Fill: 1 })))).toHaveLength(1);
    for (const limits of [{ refTime: 1 }, { proofSize: 1 }]) {
      expect(await notes({ Try: [limited(limits, call())] })).toEqual([{ Caught: 'Trapped' }]);
    }
  });

  test('too large a limit is lowered to what is left, with no reserve for the caller', async () => {
    const [all, asked] = [await calleeRefTime({}), await calleeRefTime({ refTime: 2n ** 63n })];
    expect(asked).toBe(all);
    expect(all * 64n).toBeGreaterThan(300n * 10n ** 9n * 63n);
  });

  test('gas_required reflects what was used, not the limits that were declared', async () => {
    const { gasRequired } = await run([limited({ refTime: 10n ** 11n }, call())]);
    expect(gasRequired.refTime).toBeLessThan(2n * 10n ** 9n);
  });

  test('a loop that runs out of weight is charged only up to its last host call', async () => {
    const weightLimit = { refTime: 2n * 10n ** 10n, proofSize: 10n ** 6n };
    const { error, gasConsumed } = await run(['Loop'], { weightLimit });
    expect(error?.name).toBe('Contracts.OutOfGas');
    expect(gasConsumed.refTime).toBeLessThan(weightLimit.refTime / 20n);
  });

  test('so a contract can run such loops for longer than its own limit allows', async () => {
    const weightLimit = { refTime: 2n * 10n ** 10n, proofSize: 10n ** 7n };
    const loop = { Try: [limited({ refTime: 10n ** 10n }, call('Loop'))] };
    const { error } = await run([{ Repeat: { times: 5, script: [loop] } }], { weightLimit });
    expect(error).toBeUndefined();
  });
});

describe('what a caller can catch', () => {
  const nobody = devKey('nobody').address;
  test.each([
    ['a revert, with its data', () => call({ RevertWith: '0x07' }), { Reverted: '0x07' }],
    ['a revert that reads as Ok', () => call({ RevertWith: '0x0000' }), { Reverted: '0x0000' }],
    ['a panic', () => call('Trap'), 'Trapped'],
    ['a lack of weight', () => limited({ refTime: 10n ** 9n }, call('Loop')), 'Trapped'],
    ['no contract', () => ({ CallRaw: { to: nobody, value: 0, input: '0x' } }), 'NotAContract'],
    ['unknown code', () => ({ DelegateTo: `0x${'11'.repeat(32)}` }), 'NotAContract'],
    [
      'a value that it lacks',
      () => ({ CallRaw: { to: callee.address, value: 2n * UNIT, input: toHex(script()) } }),
      'TransferFailed',
    ],
  ])('%s', async (_name, action, failure) => {
    expect(await notes({ Try: [action()] })).toEqual([{ Caught: failure }]);
  });
});

test("ink!'s call builder takes a revert for a success if its output reads as one", async () => {
  const seen = (output: string) =>
    answer({ CallByBuilder: { to: callee.address, script: [{ RevertWith: output }] } });
  expect([await seen('0x000000'), await seen('0x000100')]).toEqual([1n, 0n]);
});

describe('what traps the caller, unless another frame stands between', () => {
  const nested = (depth: number): unknown[] => (depth ? [call(...nested(depth - 1))] : []);
  const cases: [string, () => unknown][] = [
    ['StorageDepositLimitExhausted', () => limited({ storageDeposit: 1 }, call({ Fill: 1 }))],
    ['OutputBufferTooSmall', () => call({ ReturnZeros: 16_385 })],
    ['ReentranceDenied', () => ({ NoReentry: [callBack()] })],
    ['DuplicateContract', () => ({ Repeat: { times: 2, script: [{ Instantiate: 1 }] } })],
  ];

  test.each(cases)('%s', async (name, action) => {
    expect((await run([{ Try: [action()] }])).error?.name).toBe(`Contracts.${name}`);
    expect(await notes({ Try: [callBack(action())] })).toEqual([{ Caught: 'Trapped' }]);
  });

  test("no weight to load the callee's code", async () => {
    const { gasRequired } = await run([]);
    const weightLimit = { refTime: 10n ** 10n, proofSize: gasRequired.proofSize + 1000n };
    const { error } = await run([{ Try: [call()] }], { weightLimit });
    expect(error?.name).toBe('Contracts.OutOfGas');
  });

  test('a 25th frame', async () => {
    expect((await run(nested(23))).outcome.status).toBe('returned');
    expect((await run(nested(24))).outcome.status).toBe('reverted');
  });
});

describe('reentry', () => {
  test('one refusing frame anywhere on the stack blocks it', async () => {
    expect((await run([call(callBack())])).outcome.status).toBe('returned');
    expect(await notes({ Try: [{ NoReentry: [call(callBack())] }] })).toEqual([
      { Caught: 'Trapped' },
    ]);
  });

  test('a contract cannot be called while its constructor runs', async () => {
    // A constructor's input decides its address, so the call comes from a helper that learns it later.
    const validate = encodeValidateUserOp(
      await rig.op({ sender: callee.address }),
      rig.domain.chainId,
      0n,
    );
    const onDeploy = [{ CallRaw: { to: callee.address, value: 0, input: toHex(validate) } }];
    const artifact = loadFixture('test_double');
    const args = [rig.entryPoint.address, alice.address, [], onDeploy, null];
    const input = encodeInput(findConstructor(artifact.abi), args);
    const request = { origin: alice.address, code: artifact.codeHash, input, salt: NO_BYTES };
    const deploy = async () => dryRun(await rig.chain.state(), request);

    const { address, reverted } = await deploy();
    await callee.send('set_script', [[{ Call: { to: address, script: [] } }]]);
    expect([reverted, (await deploy()).reverted]).toEqual([false, true]);
  });

  test("ink! writes a message's cached root cell over what a reentrant call stored", async () => {
    const rootSize = async () =>
      (await readContractStorage(await rig.chain.state(), caller.address, new Uint8Array(4)))!
        .length;
    const before = await rootSize();
    const input = toHex(inputOf('test_double', 'set_script', [['SkipPrefund']]));
    const actions = [{ CallRaw: { to: caller.address, value: 0, input } }];

    const op = await rig.op({ sender: caller.address, signature: script(...actions) });
    const mutating = encodeValidateUserOp(op, rig.domain.chainId, 0n);
    const { receipt } = await sendCall(rig.chain, alice, { to: caller.address, input: mutating });
    expect([receipt.error, await rootSize()]).toEqual([undefined, before]);

    await caller.send('run', [actions]);
    expect(await rootSize()).toBe(before + 1);
  });
});

describe('what a contract can see', () => {
  test("time is in milliseconds, and a dry run sees the last block's", async () => {
    await rig.chain.clock.advanceTime(3_600_000);
    const { block } = await rig.chain.state();
    expect(await answer({ Host: 'Now' })).toBe(BigInt(block.timestamp));
  });

  test('a unit of ref_time costs one, times a multiplier that idle blocks lower', async () => {
    const before = await answer({ Host: 'WeightToFee' });
    await rig.chain.clock.advanceBlocks(5);
    const after = await answer({ Host: 'WeightToFee' });
    expect(before).toBeLessThanOrEqual(1_000_000n);
    expect(after).toBeLessThan(before);
    expect(after).toBeGreaterThan(999_000n);
  });

  test.each(['Sr25519Verify', 'EcdsaRecover'])('%s costs about 45 microseconds', async (name) => {
    const cost = async (host: string) => (await run([{ Host: host }])).gasConsumed.refTime;
    const extra = (await cost(name)) - (await cost('CallerIsOrigin'));
    expect(extra).toBeGreaterThan(35_000_000n);
    expect(extra).toBeLessThan(60_000_000n);
  });

  test('a contract writes what it likes into the debug buffer of a dry run', async () => {
    expect((await run([{ Host: 'DebugMessage' }])).debugMessage).toBe('double');
  });
});
