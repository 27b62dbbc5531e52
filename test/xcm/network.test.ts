import fc from 'fast-check';
import { fuzz, UNIT, type Devnet } from '../../harness';
import { toAddress } from '../../harness/base/address';
import { readStorage } from '../../harness/chain/storage';
import { encodeLocation, encodeXcm } from '../../harness/chain/xcm/format';
import { contextOf } from '../../harness/devnet/methods';
import { useDevnet } from '../../harness/jest';
import { asFields, asInteger } from '../../harness/scale/value';
import { renderTrace } from '../../harness/trace/render-trace';
import { account, CHAINS, contractCall, moving, paid, RELAY, sending } from './messages';
import { sibling, tokens, transact, UNPAID } from './messages';

const devnet = useDevnet({
  chains: CHAINS,
  async setUp(net) {
    await net.deploy('counter', { fixture: 'counter', chain: 'b' });
    await net.addKey('zoe');
    await net.set({ chain: 'b', balance: { 'alice@a': '10 UNIT' } });
  },
});

const send = (message: unknown[], to: unknown = sibling(2000)) =>
  devnet.tx('polkadotXcm.send', { args: sending(to, message) });
const teleport = (from: Devnet, id: number, to: string, amount: bigint) =>
  from.tx('polkadotXcm.transfer_assets', { args: moving(sibling(id), to, [tokens(amount)]) });
const times = () =>
  Promise.all(
    ['a', 'b'].map(async (name) => (await devnet.on(name).chain.state()).block.timestamp),
  );
const count = async () => (await devnet.query('counter.get', { chain: 'b' })).returned;

test('fuzz refuses several chains', async () => {
  await expect(fuzz(devnet, { fuzz: 'entryPoint' })).rejects.toThrow('cannot be fuzzed');
});

describe('a message', () => {
  test('of an earlier version fails with its own error', async () => {
    const asset = { id: { Concrete: RELAY }, fun: { Fungible: '99 UNIT' } };
    const message = [
      { WithdrawAsset: [asset] },
      { BuyExecution: { fees: asset, weight_limit: 'Unlimited' } },
    ];
    const { metadata } = await devnet.chain.state();
    const { network } = contextOf(devnet);
    const outcomes = [];
    const stop = network.onDelivery((outcome) => outcomes.push(outcome));
    network.sendDown(contextOf(devnet), encodeXcm(metadata, message, undefined, 3));
    await network.deliver();
    stop();
    expect(outcomes).toMatchObject([{ dispatchError: 'Xcm.FailedToTransactAsset' }]);
  });

  test('calls a contract as the sender’s account there, and its trace follows it', async () => {
    const outcome = await send([...paid(), contractCall('counter', 'counter.add', [5])]);
    await expect(outcome).toSucceed();
    expect(await count()).toBe(5n);
    expect(outcome.xcm).toMatchObject([{ from: 'a', to: 'b', status: 'succeeded' }]);
    await expect(outcome.xcm![0]).toEmit('Contracts.Called', { caller: { Signed: 'alice@a' } });
    expect(renderTrace(await outcome.trace()).slice(0, 2)).toEqual([
      'XCM from a to b: DescendOrigin, WithdrawAsset, BuyExecution, Transact, SetTopic',
      expect.stringMatching(/^ {3}counter\.add\(\w+: 5\)/),
    ]);
  });

  const tooMuch = { dest: 'zoe', value: '99 UNIT' };
  const deposit = { DepositAsset: { assets: { Wild: 'All' }, beneficiary: account('zoe') } };
  const batched = { Balances: { transfer_allow_death: tooMuch } };
  const remark = (options: object) => transact('system.remark', ['0x'], options);
  test.each([
    ['Xcm.Barrier', /^The message failed/, [UNPAID]],
    ['Xcm.FailedToTransactAsset', /^WithdrawAsset, at index 1/, paid('11 UNIT')],
    ['Xcm.TooExpensive', /^BuyExecution, at index 2/, paid('5')],
    ['Xcm.Trap', /^Trap, at index 4, failed with \{ Trap: 7 \}/, [...paid(), deposit, { Trap: 7 }]],
    ['Xcm.BadOrigin', /^Transact, at index 3/, [...paid(), remark({ kind: 'Superuser' })]],
    ['Xcm.Overweight', /Overweight/, [...paid(), remark({ proofSize: 4_000_000 })]],
    // The chain itself reports these as successes.
    [
      'Xcm.CallFailed',
      /^Transact, at index 3/,
      [
        ...paid(),
        transact(
          'balances.transfer_allow_death',
          { dest: 'zoe', value: '1 UNIT' },
          { kind: 'Xcm' },
        ),
      ],
    ],
    [
      'Token.FundsUnavailable',
      /^Balances.transfer_allow_death failed/,
      [...paid(), transact('balances.transfer_allow_death', tooMuch)],
    ],
    [
      'Token.FundsUnavailable',
      /^A call inside/,
      [...paid(), transact('utility.batch', [[batched]])],
    ],
  ])('fails with %s, as %s', async (dispatchError, reason, message) => {
    const outcome = await send(message);
    expect(outcome).toMatchObject({
      status: 'succeeded',
      xcm: [{ status: 'failed', dispatchError, reason: expect.stringMatching(reason) }],
    });
    await expect(expect(outcome).toSucceed()).rejects.toThrow('failed on arrival');
  });

  test('stays in a queue that is suspended', async () => {
    await devnet.tx('xcmpQueue.suspend_xcm_execution', { chain: 'b', sudo: true });
    expect((await send(paid())).xcm).toMatchObject([{ dispatchError: 'Xcm.NotProcessed' }]);
    await devnet.tx('xcmpQueue.resume_xcm_execution', { chain: 'b', sudo: true });
    // The earlier one runs first, and its success is not taken for this one's.
    const sent = await devnet.downward(['ClearOrigin'], { chain: 'b' });
    expect(sent.xcm).toMatchObject([{ dispatchError: 'Xcm.Barrier' }]);
  });

  test('can be answered, and the answer belongs to the same action', async () => {
    const back = [
      { BuyExecution: { fees: tokens('0.5 UNIT'), weight_limit: 'Unlimited' } },
      deposit,
    ];
    const { xcm } = await send([
      ...paid(),
      { InitiateTeleport: { assets: { Wild: 'All' }, dest: sibling(1000), xcm: back } },
    ]);
    expect(xcm!.map(({ from, to, status }) => [from, to, status])).toEqual([
      ['a', 'b', 'succeeded'],
      ['b', 'a', 'succeeded'],
    ]);
    expect(await devnet.balance('zoe')).toBeGreaterThan((UNIT * 99n) / 100n);
  });

  test('from the relay chain can dispatch as root', async () => {
    const force = transact('balances.force_set_balance', ['zoe', '7 UNIT'], { kind: 'Superuser' });
    await expect(devnet.downward([UNPAID, force], { chain: 'b' })).toSucceed();
    expect([await devnet.balance('zoe'), await devnet.on('b').balance('zoe')]).toEqual([
      0n,
      7n * UNIT,
    ]);
  });

  test('goes up in order, also when one block cannot send them all', async () => {
    const codes = [...Array(20).keys()].map(BigInt);
    const calls = codes.map((Trap) => ({ PolkadotXcm: { send: sending(RELAY, [{ Trap }]) } }));
    const { xcm } = await devnet.tx('utility.batch_all', { args: [calls] });
    expect(xcm!.map(({ to, instructions }) => [to, instructions[1]])).toEqual(
      codes.map((Trap) => ['relay', { Trap }]),
    );
  });
});

describe('assets', () => {
  const issuance = async (name: string) =>
    asInteger(await readStorage(await devnet.on(name).chain.state(), 'Balances.TotalIssuance'));

  test('a teleport burns on one chain what it mints on the other, but for the fees', () =>
    fc.assert(
      fc.asyncProperty(fc.boolean(), fc.bigInt(UNIT, 1000n * UNIT), async (isBack, amount) => {
        const [from, to] = isBack ? (['b', 'a'] as const) : (['a', 'b'] as const);
        const [here, there] = [await issuance(from), await issuance(to)];
        const had = await devnet.on(to).balance('zoe');
        const { fee } = await teleport(devnet.on(from), CHAINS[to].id, 'zoe', amount);
        const got = (await devnet.on(to).balance('zoe')) - had;
        expect(here - (await issuance(from))).toBe(amount + fee);
        expect((await issuance(to)) - there).toBe(got);
        // Five instructions of 10^9 ref_time, at 0.008 each.
        expect(amount - got).toBe(40_000_000n);
      }),
      { seed: 4337, numRuns: 4 },
    ));

  test('a chain is the reserve of the assets that it issues', async () => {
    const inside = [{ PalletInstance: 10 }, { GeneralIndex: 7 }];
    const foreign = sibling(1000, ...inside);
    await devnet.tx('assets.force_create', { sudo: true, args: [7, 'alice', true, 1] });
    await devnet.tx('assets.mint', { args: [7, 'alice', 500] });
    const creation = { sudo: true, args: [foreign, 'alice', true, 1] };
    await devnet.tx('foreignAssets.force_create', { ...creation, chain: 'b' });
    const assets = [tokens(200, { parents: 0, interior: { X2: inside } }), tokens('1 UNIT')];
    const args = moving(sibling(2000), 'zoe', assets, 1);
    await expect(devnet.tx('polkadotXcm.transfer_assets', { args })).toSucceed();

    const held = async (chain: string, item: string, id: unknown, name: string) =>
      asFields(
        await readStorage(await devnet.on(chain).chain.state(), item, id, devnet.address(name)),
      );
    expect(await held('a', 'Assets.Account', 7, 'sovereign@b')).toMatchObject({ balance: 200n });
    expect(await held('b', 'ForeignAssets.Account', foreign, 'zoe')).toMatchObject({
      balance: 200n,
    });
  });
});

describe('the chains share', () => {
  test('names, of which those with @ are the accounts that the runtime derives', async () => {
    const state = await devnet.on('b').chain.state();
    const derived = async (...junctions: object[]) => {
      const location = encodeLocation(state.metadata, junctions as []);
      const output = await state.call('LocationToAccountApi_convert_location', location);
      return devnet.nameOf(toAddress(output.subarray(1)));
    };
    const zoe = { AccountId32: { network: null, id: devnet.address('zoe') } };
    expect(await derived({ Parachain: 1000 }, zoe)).toBe('zoe@a');
    expect(await derived({ Parachain: 1000 })).toBe('sovereign@a');
    expect(await derived()).toBe('sovereign@relay');
    expect(devnet.address('counter')).toBe(devnet.on('b').address('counter'));
    expect(devnet.address('entryPoint')).not.toBe(devnet.on('b').address('entryPoint'));
  });

  test('snapshots', async () => {
    const snapshot = await devnet.on('b').snapshot();
    const before = await times();
    for (const amount of [2, 3]) {
      await send([...paid(), contractCall('counter', 'counter.add', [amount])]);
      await devnet.addKey('yan');
      expect(await count()).toBe(BigInt(amount));
      await snapshot.restore();
      expect(await times()).toEqual(before);
    }
  });

  test('the clock', async () => {
    await devnet.tx('system.remark', { args: ['0x'] });
    const [start] = await times();
    await devnet.on('b').advance('2h');
    expect(await times()).toEqual([start! + 7_200_000, start! + 7_200_000]);
    await devnet.call('counter.increment', { chain: 'b' });
    expect(await times()).toEqual([start! + 7_206_000, start! + 7_206_000]);
  });
});

test('a failed message fails toSucceed, also for a bundle, and no other matcher', async () => {
  await devnet.addAccount('wallet', { kind: 'xcm', balance: '9 UNIT' });
  const calls = [{ call: 'wallet.teleport', args: [2000, 'zoe', 1000] }];
  await devnet.op('wallet', { calls, hold: true });
  const bundle = await devnet.bundle();
  await expect(expect(bundle).toSucceed()).rejects.toThrow('TooExpensive');
  await expect(bundle).toEmit('PolkadotXcm.Attempted');
  await expect(expect(bundle).not.toEmit('PolkadotXcm.Attempted')).rejects.toThrow();
  await expect(bundle.xcm![0]).toFailWith('Xcm.TooExpensive');
});

test('each chain has an EntryPoint and a bundler of its own', async () => {
  await devnet.addAccount('wallet', { kind: 'simple', balance: '9 UNIT', chain: 'b' });
  const calls = [{ call: 'counter.increment' }];
  await expect(devnet.op('wallet', { chain: 'b', calls })).toSucceed();
  await expect(devnet.op('wallet', { calls })).rejects.toThrow('"wallet" is on the chain b');
  await expect(devnet.save()).rejects.toThrow('cannot be saved');
  expect(() => devnet.on('c')).toThrow('Unknown chain "c"');
});
