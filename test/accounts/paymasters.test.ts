import fc from 'fast-check';
import { UNIT } from '../../harness/base/amount';
import type { DevnetSnapshot } from '../../harness/devnet/context';
import type { Devnet } from '../../harness/devnet/devnet';
import { startDevnet } from '../../harness/devnet/start';
import { requiredPrefund } from '../../harness/protocol/cost';
import { SELECTORS } from '../../harness/protocol/selectors';
import { tokensFor } from '../../harness/sdk/sponsors/token-sponsor';

const PRICE = 3n * UNIT;

let devnet: Devnet;
let start: DevnetSnapshot;

beforeAll(async () => {
  devnet = await startDevnet();
  await devnet.deploy('usd', { fixture: 'psp22_token', args: [10_000n * UNIT] });
  await devnet.deploy('helper', {
    fixture: 'test_double',
    args: ['entryPoint', 'alice', [], [], null],
  });
  await devnet.addAccount('wallet', { kind: 'simple', deposit: 5n * UNIT });
  const deposit = 100n * UNIT;
  await devnet.addPaymaster('exchange', {
    kind: 'token',
    token: 'usd',
    price: PRICE,
    credit: deposit,
    deposit,
  });
  await devnet.addPaymaster('club', { kind: 'allowList', budgets: { wallet: deposit }, deposit });
  await devnet.call('usd.transfer', { args: ['wallet', 1000n * UNIT, '0x'] });
  await devnet.call('usd.transfer', { args: ['exchange', 1n, '0x'] });
  await devnet.op('wallet', { calls: [{ call: 'usd.approve', args: ['exchange', 1000n * UNIT] }] });
  start = await devnet.snapshot();
});
afterAll(() => devnet.close());

const read = async (target: string, name: string) =>
  (await devnet.query(target, { args: [name] })).returned;

const limit = (least: bigint) =>
  fc.record({
    refTime: fc.oneof(fc.constant(least), fc.bigInt(least, 3n * 10n ** 11n)),
    proofSize: fc.constant(1_000_000n),
    storageDeposit: fc.bigInt(0n, UNIT),
  });

/** The sender chooses all of this. A limit that is left out is estimated, and so has little room. */
const plan = fc.record({
  script: fc.constantFrom<unknown[]>([], ['Trap'], [{ RevertZeros: 3000 }]),
  override: fc.record(
    {
      callGasLimit: limit(1n),
      paymasterPostOpGasLimit: limit(5n * 10n ** 9n),
      maxPriorityFeePerGas: fc.bigInt(0n, 2000n),
      maxFeePerGas: fc.bigInt(1001n, 4000n),
    },
    { requiredKeys: [] },
  ),
});

/** Plays random operations, and holds what each was billed between its cost and its prefund. */
async function holdsBills(
  paymaster: { name: string; inArrears?: boolean },
  billed: () => Promise<bigint>,
  convert: (cost: bigint) => bigint,
) {
  const statuses = new Set<string>();
  await fc.assert(
    fc.asyncProperty(plan, async ({ script, override }) => {
      await start.restore();
      const calls = [{ call: 'helper.run', args: [script] }];
      const options = { calls, paymaster, override, via: 'entryPoint' as const };
      const prefund = requiredPrefund(await devnet.buildOp('wallet', options));
      const { cost, status, events } = await devnet.op('wallet', options);
      statuses.add(status);
      expect(cost).toBeGreaterThan(0n);
      expect(events.map(({ name }) => name)).not.toContain('PostOpRevertReason');
      expect(await billed()).toBeGreaterThanOrEqual(convert(cost));
      expect(await billed()).toBeLessThan(convert(prefund));
    }),
    { seed: 11, numRuns: 15 },
  );
  expect([...statuses]).toEqual(expect.arrayContaining(['succeeded', 'reverted', 'trapped']));
}

test.each([false, true])('the token paymaster never loses, in arrears: %p', (inArrears) =>
  holdsBills(
    { name: 'exchange', inArrears },
    async () => 1000n * UNIT - ((await read('usd.balance_of', 'wallet')) as bigint),
    (cost) => tokensFor(cost, PRICE),
  ),
);

test('the allow-list paymaster never pays more than it takes off a budget', () =>
  holdsBills(
    { name: 'club' },
    async () => ((await read('club.budget_of', 'wallet')) as { spent: bigint }).spent,
    (cost) => cost,
  ));

// Whoever bundles their own operation is paid its cost, so any shortfall would be theirs to take.
test.each(['0x00000000', SELECTORS.executeUserOp])(
  'a bill covers the handling of the largest call data, which starts with %s',
  async (selector) => {
    await start.restore();
    const small = await devnet.buildOp('wallet', { paymaster: 'club' });
    const ample = { refTime: 10n ** 11n, proofSize: 1_000_000n, storageDeposit: 0n };
    const override = {
      callData: selector + '00'.repeat(62_000),
      callGasLimit: { ...ample, refTime: 1n },
      verificationGasLimit: ample,
      paymasterVerificationGasLimit: ample,
      paymasterPostOpGasLimit: small.paymasterPostOpGasLimit,
      preVerificationGas: 0n,
    };
    const { cost, events } = await devnet.op('wallet', {
      paymaster: 'club',
      override,
      via: 'entryPoint',
    });
    const { spent } = (await read('club.budget_of', 'wallet')) as { spent: bigint };
    expect(events.map(({ name }) => name)).toContain('Sponsored');
    expect(spent).toBeGreaterThanOrEqual(cost);
  },
);
