import { Sample } from '../../test/coverage-sample/rig';
import { alice, Rig, script } from '../../test/protocol/rig';
import { UNIT } from '../base/amount';
import { fromHex } from '../base/bytes';
import { loadFixture } from '../contract/bundle-file';
import { encodeInput } from '../contract/input';
import { Inspector } from './inspector';
import { renderTrace } from './render-trace';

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
    [42, 5e7, 'second.store(value: 42) ✗ out of weight (its ref_time limit was 50M)'],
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
    const inspector = new Inspector(sample.chain, {
      at: () => undefined,
      entryPoint: () => undefined,
    });
    const to = sample.addresses.first;
    const seen = await inspector.queried({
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

describe('the trace of a bundle', () => {
  let rig: Rig;
  Rig.forEachTest((started) => (rig = started));

  async function bundleTrace() {
    const wallet = await rig.double({ deposit: UNIT });
    const sponsor = await rig.double({ deposit: UNIT });
    const counter = await rig.deploy('counter');
    const names = new Map(
      Object.entries({ wallet, sponsor, counter, entryPoint: rig.entryPoint }).map(
        ([name, { address, fixture }]) => [address, { name, bundle: loadFixture(fixture) }],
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
    const entryPoint = () => rig.entryPoint.address;
    const inspector = new Inspector(rig.chain, { at: (address) => names.get(address), entryPoint });
    return (await inspector.mined(receipt.ref)).trace();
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
