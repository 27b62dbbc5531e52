import fc from 'fast-check';
import { alice, type Deployed, inputOf, Rig, script } from '../../test/protocol/rig';
import { UNIT } from '../base/amount';
import { fromHex, toHex } from '../base/bytes';
import { devKey } from '../base/keys';
import { loadFixture } from '../contract/artifact-file';
import { dryRun } from '../contract/dry-run';
import { bundleWeightLimit } from '../protocol/cost';
import { encodeHandleOps } from '../protocol/entry-point';
import { allFrames, childFrames } from '../trace/frame';
import { traceCall } from './trace-call';

let rig: Rig;
let outer: Deployed;
let inner: Deployed;
Rig.forEachTest(async (started) => {
  rig = started;
  outer = await rig.double({ balance: 10n * UNIT });
  inner = await rig.double({ balance: 10n * UNIT });
});

const bob = devKey('bob').address;
const call = (...actions) => ({ Call: { to: inner.address, script: actions } });
const attempt = (...actions) => ({ Try: actions });
const limited = (changes, ...actions) => ({
  Limited: {
    limits: { ref_time: 0, proof_size: 0, storage_deposit: 0, ...changes },
    script: actions,
  },
});
const requestFor = (actions, rest = {}) => ({
  origin: alice.address,
  to: outer.address,
  input: script(...actions),
  ...rest,
});

async function traced(request, options = {}) {
  const trace = await traceCall(await rig.chain.sandbox(), request, options);
  expect(trace.problem).toBeUndefined();
  return { ...trace, root: trace.root! };
}
const play = (...actions) => traced(requestFor(actions));
const calleeOf = async (...actions) => childFrames((await play(...actions)).root)[0]!;

describe('a trace', () => {
  test('has each frame with its caller, value, input and output', async () => {
    const input = script({ ReturnWith: '0xbeef' });
    const { root, real } = await play(
      { CallRaw: { to: inner.address, value: 7, input } },
      { Delegate: [{ Mark: 1 }] },
      { Instantiate: 1 },
    );
    const { codeHash } = loadFixture('test_double');
    expect(root).toMatchObject({ kind: 'call', caller: alice.address, address: outer.address });
    expect(toHex(root.output)).toBe(toHex(real.output));
    const [called, delegated, made] = childFrames(root);
    expect(called).toMatchObject({ caller: outer.address, address: inner.address, value: 7n });
    expect([toHex(called!.input), toHex(called!.output)]).toEqual([toHex(input), '0xbeef']);
    expect(delegated).toMatchObject({ kind: 'delegate', caller: alice.address, codeHash });
    expect(delegated!.address).toBe(outer.address);
    const instantiated = real.events().find(({ name }) => name === 'Instantiated')!;
    expect(made).toMatchObject({ kind: 'instantiate', address: instantiated.fields.contract });
  });

  test('has storage accesses with their raw keys and values', async () => {
    const slot = { Raw: '0xabcd' };
    const fixed = `0x${'11'.repeat(32)}`;
    const { root } = await play(
      ...['Read', 'Write', 'Read', 'Contains', 'Take', 'Clear'].map((verb) => ({ [verb]: slot })),
      ...['Read', 'Write', 'Read', 'Take'].map((verb) => ({ [`${verb}Transient`]: slot })),
      { ReadFixed: fixed },
    );
    const seen = root.steps
      .filter((step) => step.kind === 'storage')
      .map((s) => [s.name, s.access, toHex(s.key), s.existed, s.value?.length]);
    expect(seen.slice(1)).toEqual([
      ['get_storage', 'read', '0xabcd', false, undefined],
      ['set_storage', 'write', '0xabcd', false, 1],
      ['get_storage', 'read', '0xabcd', true, 1],
      ['contains_storage', 'read', '0xabcd', true, undefined],
      ['take_storage', 'write', '0xabcd', true, undefined],
      ['clear_storage', 'write', '0xabcd', false, undefined],
      ['get_transient_storage', 'read', '0xabcd', false, undefined],
      ['set_transient_storage', 'write', '0xabcd', false, 1],
      ['get_transient_storage', 'read', '0xabcd', true, 1],
      ['take_transient_storage', 'write', '0xabcd', true, undefined],
      ['get_storage', 'read', fixed, false, undefined],
    ]);
  });

  test('has transfers, look-ups, other host calls and calls that found no contract', async () => {
    const { root } = await play(
      { Transfer: { to: bob, value: 5 } },
      attempt({ Transfer: { to: bob, value: 99n * UNIT } }),
      { IsContract: bob },
      { CodeHash: inner.address },
      { Host: 'Now' },
      attempt({ CallRaw: { to: bob, value: 0, input: '0x01' } }),
      attempt({ CallRaw: { to: inner.address, value: 99n * UNIT, input: '0x01' } }),
      attempt({ DelegateTo: `0x${'00'.repeat(32)}` }),
    );
    expect(root.steps.slice(root.steps.findIndex(({ kind }) => kind === 'transfer'))).toMatchObject(
      [
        { kind: 'transfer', to: bob, value: 5n, succeeded: true },
        { kind: 'transfer', succeeded: false },
        { name: 'is_contract', target: bob, found: false },
        { name: 'code_hash', target: inner.address, found: true },
        { kind: 'host', name: 'now' },
        { kind: 'failedCall', target: bob, error: 'NotCallable' },
        { kind: 'failedCall', target: inner.address, error: 'TransferFailed' },
        { kind: 'failedCall', name: 'delegate_call', error: 'CodeNotFound' },
        { name: 'seal_return' },
      ],
    );
  });

  test('of lightly probed code has only its calls and its end', async () => {
    const light = new Set([loadFixture('test_double').codeHash]);
    const trace = await traced(requestFor([{ Host: 'Now' }, call({ Mark: 1 })]), { light });
    expect(trace.root.steps.map(({ name }) => name)).toEqual(['call', 'seal_return']);
    expect(trace.refTime).toBe(trace.real.gasConsumed.refTime);
  });

  test('leaves the sandbox as it was', async () => {
    const sandbox = await rig.chain.sandbox();
    await traceCall(sandbox, requestFor([{ Write: { Raw: '0x01' } }]));
    expect((await dryRun(sandbox, requestFor([{ RequireEmpty: { Raw: '0x01' } }]))).reverted).toBe(
      false,
    );
  });

  test('follows an instantiation that brings its code', async () => {
    const { code, abi } = loadFixture('counter');
    const input = fromHex(abi.constructors[0]!.selector);
    const trace = await traced({ origin: alice.address, code, input, salt: fromHex('01') });
    expect(trace.root).toMatchObject({ kind: 'instantiate', address: trace.real.address });
    expect(trace.refTime).toBe(trace.real.gasConsumed.refTime);
  });
});

describe('how a frame ended', () => {
  const BIG = { ref_time: 2_000_000_000 };
  test.each([
    ['a revert', () => [call({ RevertWith: '0x07' })], 'reverted', undefined],
    ['a panic', () => [call('Trap')], 'trapped', undefined],
    [
      'a panic under a limit',
      () => [limited(BIG, call({ Spin: 999 }, 'Trap'))],
      'trapped',
      undefined,
    ],
    ['an endless loop', () => [limited(BIG, call('Loop'))], 'outOfWeight', undefined],
    ['too much work', () => [limited(BIG, call({ Spin: 1e6 }))], 'outOfWeight', undefined],
    [
      'a panic after too much work',
      () => [limited(BIG, call({ Spin: 1e6 }, 'Trap'))],
      'outOfWeight',
      undefined,
    ],
    ['a limit of 1', () => [limited({ ref_time: 1 }, call())], 'outOfWeight', undefined],
    ['too little proof', () => [limited({ proof_size: 1 }, call())], 'outOfWeight', undefined],
    ['a terminate', () => [call({ Terminate: bob })], 'succeeded', undefined],
    [
      'a denied reentry',
      () => [{ NoReentry: [call({ Call: { to: outer.address, script: [] } })] }],
      'trapped',
      'ReentranceDenied',
    ],
    [
      'a callee over its deposit',
      () => [call(limited({ storage_deposit: 1 }, call({ Fill: 1 })))],
      'trapped',
      'StorageDepositLimitExhausted',
    ],
    [
      'an oversized answer',
      () => [call(call({ ReturnZeros: 200_000 }))],
      'trapped',
      'OutputBufferTooSmall',
    ],
  ])('%s', async (_, actions, outcome, trap) => {
    const callee = await calleeOf(attempt(...actions()));
    expect([callee.outcome, callee.trap]).toEqual([outcome, trap]);
  });

  test.each([
    ['Trap', 'trapped'],
    ['Loop', 'outOfWeight'],
  ])('the first frame: %s', async (action, outcome) => {
    const weightLimit = { refTime: 3_000_000_000n, proofSize: 1_000_000n };
    expect((await traced(requestFor([action], { weightLimit }))).root.outcome).toBe(outcome);
  });
});

describe('the probes hide their cost', () => {
  test('from the weight of any mix of calls, to the picosecond', async () => {
    const leaf = fc.constantFrom(
      ...[{ Spin: 50 }, { Mark: 1 }, { Write: { Raw: '0x01' } }, { Read: { Raw: '0x01' } }],
      ...['GasLeft', 'HashBlake2_256', 'Caller'].map((Host) => ({ Host })),
    );
    const leaves = fc.array(leaf, { maxLength: 4 });
    const end = fc.constantFrom([], ['Trap'], [{ RevertWith: '0x01' }]);
    const nested = fc.tuple(leaves, end).map(([body, last]) => attempt(call(...body, ...last)));
    const property = fc.asyncProperty(fc.array(fc.oneof(leaf, nested)), async (actions) => {
      const { refTime, real } = await play(...actions);
      expect(refTime).toBe(real.gasConsumed.refTime);
    });
    await fc.assert(property, { seed: 6, numRuns: 15 });
  });

  test.each(['GasLeft', 'GasLeftV1'])('from %s', async (Host) => {
    const reading = { Host };
    const { root, real } = await play(reading, limited({ ref_time: 9e9 }, call(reading)), reading);
    expect(toHex(root.output)).toBe(toHex(real.output));
  });

  test('from a limit: a frame runs out exactly when it really does', async () => {
    const work = [{ Write: { Raw: '0x01' } }, { Spin: 100 }, { Read: { Raw: '0x01' } }];
    const under = (refTime) => requestFor([attempt(limited({ ref_time: refTime }, call(...work)))]);
    const state = await rig.chain.state();
    let [fails, passes] = [1, 2 ** 32];
    while (passes - fails > 2 ** 12) {
      const middle = Math.floor((fails + passes) / 2);
      const events = (await dryRun(state, under(middle))).events();
      if (events.filter(({ name }) => name === 'Called').length === 2) passes = middle;
      else fails = middle;
    }
    const outcomeAt = async (limit) => childFrames((await traced(under(limit))).root)[0]!.outcome;
    expect([await outcomeAt(fails), await outcomeAt(passes)]).toEqual(['outOfWeight', 'succeeded']);
  });

  test('from the EntryPoint, which charges by what it measures', async () => {
    await rig.entryPoint.send('deposit_to', [outer.address], { value: UNIT });
    const ops = [await rig.op({ sender: outer.address, callData: script(call({ Mark: 1 })) })];
    const { root, real, refTime } = await traced({
      origin: alice.address,
      to: rig.entryPoint.address,
      input: encodeHandleOps(ops, alice.address),
      weightLimit: bundleWeightLimit(ops),
    });
    expect([real.reverted, refTime]).toEqual([false, real.gasConsumed.refTime]);
    const emitted = real.events().filter(({ name }) => name === 'ContractEmitted');
    const last = allFrames(root)[0]!.steps.findLast((step) => step.kind === 'event')!;
    expect(toHex(last.data)).toBe(emitted.at(-1)!.fields.data);
  });

  test('however many host calls there are', async () => {
    const { root, real, refTime } = await play({
      Repeat: { times: 3000, script: [{ IsContract: bob }] },
    });
    expect(root.steps.filter(({ kind }) => kind === 'lookup')).toHaveLength(3000);
    expect(refTime).toBe(real.gasConsumed.refTime);
  });
});

test('a shadow that goes another way than the real run says so', async () => {
  const sandbox = await rig.chain.sandbox();
  const real = await dryRun(sandbox, requestFor([{ Mark: 1 }]));
  const problemOf = async (input) =>
    (await traceCall(sandbox, { ...requestFor([]), input }, { real })).problem;
  expect(await problemOf(script('Trap'))).toMatchObject({
    kind: 'disagrees',
    message: expect.stringContaining('Contracts.ContractTrapped in place of success'),
  });
  expect((await problemOf(script()))?.message).toMatch(/in place of Contracts.ContractEmitted/);
  expect((await problemOf(script({ Mark: 1 }, { Spin: 50_000 })))?.message).toMatch(/ref_time/);
  expect((await problemOf(script({ Mark: 1 }, { Host: 'Now' })))?.message).toMatch(/output/);
  expect(await problemOf(inputOf('test_double', 'run', [[{ Mark: 2 }]]))).toBeUndefined();
});
