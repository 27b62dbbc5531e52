import { startDevnet } from '../../harness';
import { devKey } from '../../harness/base/keys';
import { handleDirectly } from '../../harness/bundler/direct';
import { findMessage } from '../../harness/contract/abi';
import { loadFixture } from '../../harness/contract/artifact-file';
import { advanceDirectly, callDirectly } from '../../harness/contract/direct';
import { dryRun } from '../../harness/contract/dry-run';
import { encodeInput } from '../../harness/contract/input';
import { readStorage } from '../../harness/chain/storage';
import { ScaleReader } from '../../harness/scale/reader';

const { abi } = loadFixture('counter');
const origin = devKey('alice').address;
let devnet, to, sandbox;

const request = (message, ...args) => ({
  origin,
  to,
  input: encodeInput(findMessage(abi, message), args),
});
const count = async () =>
  new ScaleReader((await dryRun(sandbox, request('get'))).output.subarray(1)).unsigned(8);

beforeAll(async () => {
  devnet = await startDevnet();
  to = await devnet.deploy('counter', { fixture: 'counter' });
  await devnet.addAccount('wallet', {
    kind: 'simple',
    owner: 'bob',
    deposit: '50 UNIT',
    deployed: true,
  });
});
beforeEach(async () => (sandbox = await devnet.chain.sandbox()));
afterAll(() => devnet.close());

test('calls build on each other, each with its own events, and leave the chain alone', async () => {
  const eventCounts = [];
  for (const amount of [2, 3]) {
    eventCounts.push((await callDirectly(sandbox, request('add', amount))).events().length);
  }
  expect(eventCounts).toEqual([2, 2]);
  expect((await callDirectly(sandbox, request('add', 2n ** 64n - 1n))).error.name).toBe(
    'Contracts.ContractTrapped',
  );
  expect(await count()).toBe(5n);
  expect((await devnet.query('counter.get')).returned).toBe(0n);
});

test('an operation runs once, and costs the weight that it does in a block', async () => {
  const calls = [{ call: 'counter.add', args: [7] }];
  const op = await devnet.buildOp('wallet', { calls });
  const parties = { entryPoint: devnet.entryPoint, bundler: origin };
  const [execution] = (await handleDirectly(sandbox, [op], parties)).executions();
  expect(await count()).toBe(7n);
  expect((await handleDirectly(sandbox, [op], parties)).error.value.code).toBe('AA25');

  const hash = await devnet.bundler.send(op);
  await devnet.bundler.bundleNow();
  const { actualGasUsed } = devnet.bundler.status(hash).receipt;
  expect(execution).toMatchObject({ hash, success: true, actualGasUsed });
});

test('time passes without blocks', async () => {
  const { timestamp, number } = sandbox.block;
  await advanceDirectly(sandbox, { milliseconds: 5000n, blocks: 2n });
  expect(await readStorage(sandbox, 'Timestamp.Now')).toBe(BigInt(timestamp + 5000));
  expect(await readStorage(sandbox, 'System.Number')).toBe(BigInt(number + 2));
});
