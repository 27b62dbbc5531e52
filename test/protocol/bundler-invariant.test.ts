// Through the real bundler, the invariants hold for what no EntryPoint can withstand too.

import fc from 'fast-check';
import { UNIT } from '../../harness/base/amount';
import type { Devnet } from '../../harness/devnet/devnet';
import { startDevnet } from '../../harness/devnet/start';
import { misbehaviour } from './misbehaviour';

const ACCOUNTS = ['first', 'second', 'third'];

let devnet: Devnet;
beforeAll(async () => {
  devnet = await startDevnet();
  await devnet.deploy('counter', { fixture: 'counter' });
  await devnet.deploy('helper', {
    fixture: 'test_double',
    args: ['entryPoint', 'alice', [], [], null],
  });
  await devnet.addPaymaster('sponsor', { kind: 'double', deposit: '100 UNIT' });
  await devnet.addAccount('bystander', { kind: 'simple', deposit: '10 UNIT', deployed: true });
  for (const name of ACCOUNTS)
    await devnet.addAccount(name, { kind: 'double', balance: '20 UNIT' });
});
afterAll(() => devnet.close());

const slots = [1, 2, 3, 4, 5, 6].map((at) => ({ Raw: `0x0${at}` }));
const inHelper = (script: unknown[]) => ({ Try: [{ Call: { to: 'helper', script } }] });
const [write, clear] = ['Write', 'Clear'].map((action) =>
  inHelper(slots.map((slot) => ({ [action]: slot }))),
);
const terminate = inHelper([{ Terminate: 'alice' }]);

const anyScript = fc.oneof(
  misbehaviour('entryPoint', ['helper', 'sponsor']).whileExecuting.filter(
    (script) =>
      !JSON.stringify(script, (_, value) => (typeof value === 'bigint' ? 0 : value)).includes(
        'Loop',
      ),
  ),
  fc.constantFrom([write], [clear], [write, clear], [write, terminate], [terminate]),
);
const operation = fc.record({
  account: fc.constantFrom(...ACCOUNTS),
  execution: anyScript,
  postOp: fc.option(anyScript, { freq: 2 }),
  storageDeposit: fc.constantFrom(1000n, UNIT),
});

test('a bundler that includes only what it accepted ends with no loss, and no bystander is stopped', async () => {
  const fresh = await devnet.snapshot();
  const statuses = new Set<string>();
  await fc.assert(
    fc.asyncProperty(fc.array(operation, { minLength: 2, maxLength: 4 }), async (plans) => {
      await fresh.restore();
      for (const { account, execution, postOp, storageDeposit } of plans) {
        const limit = { refTime: 2n * 10n ** 10n, proofSize: 2_000_000n, storageDeposit };
        const { status } = await devnet.op(account, {
          calls: [{ call: `${account}.run`, args: [execution] }],
          ...(postOp && { paymaster: { name: 'sponsor', script: [{ PostOp: postOp }] } }),
          override: { callGasLimit: limit, paymasterPostOpGasLimit: limit },
          hold: true,
        });
        statuses.add(status);
      }
      await devnet.op('bystander', { calls: [{ call: 'counter.increment' }], hold: true });

      const before = await devnet.balance('bundler');
      const { operations } = await devnet.bundle();
      expect(await devnet.balance('bundler')).toBeGreaterThanOrEqual(before);
      expect(operations.at(-1)?.status).toBe('succeeded');
      operations.forEach(({ status }) => statuses.add(status));
    }),
    { seed: 4337, numRuns: 15 },
  );
  expect([...statuses]).toEqual(expect.arrayContaining(['succeeded', 'reverted', 'rejected']));
});
