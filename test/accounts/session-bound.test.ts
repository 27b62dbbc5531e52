// A leaked session key does what it likes, with a bundler that checks nothing.

import fc from 'fast-check';
import { startDevnet, UNIT, type Devnet, type OpOptions } from '../../harness';

const MILLI = UNIT / 1000n;
const DAY = 86_400_000;
const [FEES, TRANSFERS, WITHDRAWALS] = [UNIT, UNIT / 2n, UNIT / 4n];
const [TOKENS, ALLOWANCES, TOKEN_FEES] = [UNIT / 2n, UNIT / 4n, UNIT];

let devnet: Devnet;
beforeAll(async () => {
  devnet = await startDevnet();
  await devnet.deploy('usd', { fixture: 'psp22_token', args: [1000n * UNIT] });
  for (const name of ['listed', 'unlisted']) {
    await devnet.addPaymaster(name, {
      kind: 'token',
      token: 'usd',
      credit: '90 UNIT',
      deposit: '90 UNIT',
    });
  }
  await devnet.addPaymaster('free', { kind: 'verifying', deposit: '90 UNIT' });
  const allow = [
    { transfer: '*', limit: TRANSFERS },
    { call: 'entryPoint.withdraw_to', limit: WITHDRAWALS },
    { call: 'usd.transfer', limit: TOKENS },
    { call: 'usd.approve', to: 'dave', limit: ALLOWANCES },
    { paymaster: 'listed', limit: TOKEN_FEES },
  ];
  const sessions = [{ key: 'dave', period: '1d', feeLimit: FEES, allow }];
  await devnet.addAccount('wallet', {
    kind: 'session',
    owner: 'bob',
    sessions,
    balance: '50 UNIT',
    deposit: '5 UNIT',
  });
  await devnet.call('usd.transfer', { args: ['wallet', 1000n * UNIT, '0x'] });
  const calls = ['listed', 'unlisted'].map((name) => ({
    call: 'usd.approve',
    args: [name, 1000n * UNIT],
  }));
  await devnet.op('wallet', { calls });
});
afterAll(() => devnet.close());

const amount = fc
  .oneof(fc.bigInt(1n, 300n), fc.bigInt(1n, 300n), fc.bigInt(1n, 4000n))
  .map((milli) => milli * MILLI);
const call = fc.tuple(fc.nat(4), amount).map(
  ([kind, value]) =>
    [
      { transfer: 'dave', value },
      { call: 'entryPoint.withdraw_to', args: ['dave', value] },
      { call: 'usd.transfer', args: ['dave', value, '0x'] },
      { call: 'usd.approve', args: ['dave', value] },
      { call: 'usd.transfer_from', args: ['wallet', 'dave', value, '0x'] },
    ][kind]!,
);
const maxPrice = 1000n * UNIT;
const step = fc.record({
  calls: fc.array(call, { maxLength: 2 }),
  paymaster: fc.constantFrom<OpOptions['paymaster'][]>(
    null,
    null,
    'free',
    { name: 'listed', maxPrice },
    { name: 'listed', maxPrice, inArrears: true },
    { name: 'unlisted', maxPrice },
  ),
  storageDeposit: amount,
  fee: fc.constantFrom(2000n, 2000n, 20_000n, 200_000n),
  claimedDays: fc.constantFrom(0, 0, 0, 0, -1, 1),
  price: fc.constantFrom(UNIT, UNIT, 3n * UNIT, 100n * UNIT),
  isNextDay: fc.nat(7).map((draw) => draw === 7),
});

async function holdings() {
  const asked = async (message: string, args: string[]) =>
    (await devnet.query(message, { args })).returned as bigint;
  return {
    native: (await devnet.balance('wallet')) + (await devnet.deposit('wallet')),
    // What the key may still fetch is as good as gone.
    tokens:
      (await asked('usd.balance_of', ['wallet'])) -
      (await asked('usd.allowance', ['wallet', 'dave'])),
  };
}

test('a session key never costs more than its bound in any period', async () => {
  const start = await devnet.snapshot();
  const seen = { succeeded: 0, rejected: 0, native: 0n, tokens: 0n };
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 12 }), async (steps) => {
      await start.restore();
      let before = await holdings();
      for (const {
        calls,
        paymaster,
        storageDeposit,
        fee,
        claimedDays,
        price,
        isNextDay,
      } of steps) {
        if (isNextDay) {
          await devnet.advance(DAY);
          before = await holdings();
        }
        if (paymaster) await devnet.call('listed.set_price', { args: [price] });
        const { status } = await devnet.op('wallet', {
          calls,
          paymaster,
          signers: ['dave'],
          signing: { time: `${claimedDays}d` },
          override: {
            verificationGasLimit: { storageDeposit },
            maxFeePerGas: fee,
            maxPriorityFeePerGas: fee,
          },
          via: 'entryPoint',
        });
        const after = await holdings();
        const [native, tokens] = [before.native - after.native, before.tokens - after.tokens];
        expect(native).toBeLessThanOrEqual(FEES + TRANSFERS + WITHDRAWALS);
        expect(tokens).toBeLessThanOrEqual(TOKENS + ALLOWANCES + TOKEN_FEES);
        if (status === 'succeeded' || status === 'rejected') seen[status]++;
        if (native > seen.native) seen.native = native;
        if (tokens > seen.tokens) seen.tokens = tokens;
      }
    }),
    { seed: 4337, numRuns: 20 },
  );
  // The runs did spend, and did meet the limits.
  expect(Math.min(seen.succeeded, seen.rejected)).toBeGreaterThan(20);
  expect(seen.native).toBeGreaterThan(FEES / 2n);
  expect(seen.tokens).toBeGreaterThan(TOKENS);
}, 120_000);
