import { Sample } from '../../test/coverage-sample/rig';
import { alice, Rig, script } from '../../test/protocol/rig';
import { UNIT } from '../base/amount';
import { fromHex } from '../base/bytes';
import { encodeRuntimeCall } from '../chain/extrinsic';
import { transact } from '../chain/transact';
import { loadFixture } from '../contract/artifact-file';
import { findFixture } from '../contract/code-registry';
import { encodeInput } from '../contract/input';
import { encodeRequest } from '../contract/request';
import { decode } from '../scale/decode';
import { renderTrace } from '../trace/render-trace';
import { Tracing } from './tracing';

/** Weights move with every change to a contract. */
const masked = (lines: string[]) => lines.join('\n').replace(/\[[\d.]+[MGT]?\]/g, '[…]');

describe('the trace of a call', () => {
  const sample = Sample.forEachTest();

  test('names contracts, arguments, storage and events', async () => {
    const seen = await sample.send('forward', [sample.addresses.second, 42, 0]);
    const trace = await seen.trace();
    expect(JSON.parse(JSON.stringify(trace))).toEqual(trace);
    expect(masked(renderTrace(trace))).toMatchInlineSnapshot(`
     "first.forward(to: second, value: 42, ref_time: 0) […] → true
     ├─ read self: { last: 0 }
     └─ second.store(value: 42) […]
        ├─ read self: { last: 0 }
        ├─ write by_caller[first] = 42
        ├─ emit Stored(value: 42)
        └─ write self = { last: 42 }"
    `);
  });

  test.each([
    [2000, 0, 'second.store(value: 2000) […] ✗ reverted: { TooLarge: 2000 }'],
    [0, 0, 'second.store(value: 0) […] ✗ panicked'],
    [42, 5e7, 'second.store(value: 42) ✗ out of weight (over its ref_time limit of 50M;'],
  ])('shows a failure that the caller survived: %i within %i', async (value, limit, line) => {
    const seen = await sample.query('forward', [sample.addresses.second, value, limit]);
    expect(masked(renderTrace(await seen.trace(), { focus: true }))).toContain(`└─ ${line}`);
  });

  test('has every call of a batch', async () => {
    const { roots } = await (await sample.batch(['store', [11]], ['store', [3]])).trace();
    expect(roots).toMatchObject([
      { contract: 'first', message: 'store', args: { value: '11' }, outcome: 'succeeded' },
      { args: { value: '3' }, outcome: 'reverted', result: 'TooSmall' },
    ]);
  });

  test('shows hex where there is no ABI', async () => {
    const tracing = new Tracing(sample.chain, {
      names: { nameOf: () => undefined, artifactOf: () => undefined, entryPoint: undefined },
    });
    const to = sample.addresses.first;
    const seen = await tracing.queried({
      origin: alice.address,
      to,
      input: fromHex('c84d22802a000000'),
    });
    expect((await seen.trace()).roots[0]).toMatchObject({
      contract: to,
      message: '0xc84d2280',
      args: '0x2a000000',
      result: '0x0000',
    });
  });
});

describe('the trace of a call that runs out of weight', () => {
  let rig: Rig;
  Rig.forEachTest((started) => (rig = started));

  async function setUp() {
    const { address: to } = await rig.double();
    const artifactOf = () => loadFixture('test_double');
    const names = { nameOf: () => 'double', artifactOf, entryPoint: undefined };
    const tracing = new Tracing(rig.chain, { names });
    const request = (action, limit = {}) => ({
      ...{ origin: alice.address, to, input: script(action) },
      weightLimit: { refTime: 10_000_000_000n, proofSize: 1_000_000n, ...limit },
    });
    const lines = async (...args: Parameters<typeof request>) =>
      renderTrace(await (await tracing.queried(request(...args))).trace());
    return { tracing, request, lines };
  }

  test('says why an endless loop looks cheap', async () => {
    expect((await (await setUp()).lines('Loop'))[0]).toMatch(
      /\]\) ✗ out of weight \(over its ref_time limit of 9.97G; the pallet charges only \d+M\)$/,
    );
  });

  test('names the proof size, and the host call that did not finish', async () => {
    const lines = await (await setUp()).lines({ Fill: 20 }, { proofSize: 90_000n });
    expect(lines[0]).toMatch(/M\] ✗ out of weight \(over its proof size limit\)$/);
    expect(lines.at(-1)).toMatch(/^└─ ✗ write 0x66696c6c\w+$/);
  });

  test('is told from a panic inside a batch', async () => {
    const { tracing, request } = await setUp();
    const { metadata } = await rig.chain.state();
    const calls = ['Loop', 'Trap', { Mark: 1 }, 'Loop'].map((action) =>
      decode(metadata.extrinsic.call, encodeRequest(metadata, request(action))),
    );
    const batch = encodeRuntimeCall(metadata, 'Utility.force_batch', [calls]);
    const seen = await tracing.mined((await transact(rig.chain, alice, batch)).ref);
    const outcomes = (await seen.trace()).roots.map(({ outcome }) => outcome);
    expect(outcomes).toEqual(['outOfWeight', 'trapped', 'succeeded', 'outOfWeight']);
  });
});

describe('the trace of a bundle', () => {
  let rig: Rig;
  Rig.forEachTest((started) => (rig = started));

  async function bundleTrace() {
    const wallet = await rig.double({ deposit: UNIT });
    const sponsor = await rig.double({ deposit: UNIT });
    const counter = await rig.deploy('counter');
    const names = new Map(
      Object.entries({ wallet, sponsor, counter, entryPoint: rig.entryPoint }).map(
        ([name, { address }]) => [address, name],
      ),
    );
    const input = encodeInput(
      loadFixture('counter').abi.messages.find((m) => m.name === 'decrement')!,
    );
    const first = await rig.op({
      sender: wallet.address,
      callData: script({ Mark: 1 }),
      paymaster: sponsor.address,
      paymasterData: script({ PostOp: [] }),
    });
    const callData = script({ CallRaw: { to: counter.address, value: 0, input } });
    const second = await rig.op({ sender: wallet.address, nonce: 1n, callData });
    const { receipt } = await rig.handle([first, second]);
    const tracing = new Tracing(rig.chain, {
      names: {
        nameOf: (address) => names.get(address),
        artifactOf: ({ codeHash }) => findFixture(codeHash),
        entryPoint: rig.entryPoint.address,
      },
    });
    return (await tracing.mined(receipt.ref)).trace();
  }

  test("names each operation's phases", async () => {
    const lines = renderTrace(await bundleTrace());
    expect(lines.flatMap((line) => /op \d \w+: [\w.:]+/.exec(line) ?? [])).toEqual([
      'op 0 validation: wallet.validate_user_op',
      'op 0 paymaster: sponsor.validate_paymaster_user_op',
      'op 1 validation: wallet.validate_user_op',
      'op 0 execution: wallet.run',
      'op 0 postOp: sponsor.post_op',
      'op 1 execution: wallet.run',
    ]);
  });

  test('is cut to the way to its failure', async () => {
    const text = masked(renderTrace(await bundleTrace(), { focus: true }));
    expect(text).toContain('counter.decrement() […] ✗ reverted: Underflow');
    expect(text).not.toMatch(/validation:|write /);
    expect(text.split('\n').length).toBeLessThan(12);
  });
});
