// What operations use and declare of a parachain's scarcest resource.

import { UNIT } from '../../harness/base/amount';
import { concat, toHex } from '../../harness/base/bytes';
import { blake2_256 } from '../../harness/base/hash';
import { loadFixture } from '../../harness/contract/artifact-file';
import { requestOf } from '../../harness/contract/request';
import { uploadCode } from '../../harness/contract/send';
import { startDevnet } from '../../harness/index';
import { alice } from '../protocol/rig';
import { inKey, limits, script, Site } from './site';

const PAY = { calls: [{ transfer: 'dave', value: '1 UNIT' }] };

/** By the latest block's call. */
async function declared({ chain }) {
  const { extrinsics } = await chain.block(chain.head.hash);
  return requestOf((await chain.state()).metadata, extrinsics.at(-1)).weightLimit.proofSize;
}

const reads = (times: number) => ({ Repeat: { times, script: [{ Read: { Raw: '0x01' } }] } });

describe('with the shipped contracts', () => {
  let devnet;
  beforeAll(async () => {
    devnet = await startDevnet();
    const funded = { kind: 'simple', owner: 'bob', balance: '90 UNIT' };
    await devnet.addAccount('wallet', funded);
    await devnet.addAccount('fresh', { ...funded, owner: 'eve' });
    await devnet.addPaymaster('sponsor', { kind: 'verifying', deposit: '50 UNIT' });
    await devnet.addPaymaster('settling', { kind: 'double', deposit: '50 UNIT' });
    await devnet.op('wallet', PAY);
  });
  afterAll(() => devnet.close());

  const settling = { name: 'settling', script: [{ PostOp: [{ Mark: 1 }] }] };
  const failing = { calls: [{ transfer: 'dave', value: '9000 UNIT' }] };
  test.each([
    ['a simple operation', 'wallet', PAY, 'succeeded', 323_000n, 470_000n],
    [
      'a sponsored one',
      'wallet',
      { ...PAY, paymaster: 'sponsor' },
      'succeeded',
      400_000n,
      590_000n,
    ],
    [
      'one with a postOp',
      'wallet',
      { ...PAY, paymaster: settling },
      'succeeded',
      625_000n,
      850_000n,
    ],
    ['a first one', 'fresh', PAY, 'succeeded', 480_000n, 750_000n],
    ['one that fails', 'wallet', failing, 'reverted', 332_000n, 1_000_000n],
  ])('%s stays within its figures', async (_what, account, options, status, most, mostDeclared) => {
    const outcome = await devnet.op(account, options);
    expect(outcome.status).toBe(status);
    expect(outcome.weight.proofSize).toBeLessThanOrEqual(most);
    expect(await declared(devnet)).toBeLessThanOrEqual(mostDeclared);
  });
});

describe('on the parachain runtime', () => {
  let devnet;
  beforeAll(async () => {
    devnet = await startDevnet({ runtime: 'parachain' });
    await devnet.addAccount('double', { kind: 'double', deployed: true });
  });
  afterAll(() => devnet.close());

  test('a call declares little, and yet may use nearly all that an extrinsic has', async () => {
    const run = (times: number) => devnet.call('double.run', { args: [[reads(times)]] });
    expect((await run(1)).status).toBe('succeeded');
    expect(await declared(devnet)).toBeLessThan(500_000n);
    const { status, weight } = await run(330);
    expect([status, weight.proofSize > 3_400_000n]).toEqual(['succeeded', true]);
  });

  test('a bundle holds eight simple operations, and the next one waits', async () => {
    const funded = { kind: 'simple', owner: 'bob', balance: '90 UNIT', deployed: true };
    for (let index = 0; index < 9; index++) {
      await devnet.addAccount(`wallet${index}`, funded);
      await devnet.op(`wallet${index}`, { ...PAY, hold: true });
    }
    expect((await devnet.bundler.bundleNow()).hashes).toHaveLength(8);
    expect((await devnet.bundler.bundleNow()).hashes).toHaveLength(1);
  });
});

describe('with doubles', () => {
  const site = Site.forEachTest();
  const tight = (storageDeposit = 0n) => limits({ proofSize: 60_000n, storageDeposit });
  const TIGHT = { verificationGasLimit: tight(UNIT), callGasLimit: tight() };

  test('the last phase gets its whole limit, after the others have used up theirs', async () => {
    const READ = 10_258n;
    const PEAK = 16n * 1024n;
    // A double reads and writes its root cell, besides what its script does.
    const room = (times: bigint) => limits({ proofSize: (times + 3n) * READ + PEAK });
    const storing = { ...room(0n), storageDeposit: UNIT };
    const hash = await site.send({
      ...(await site.deployment('stakedFactory')),
      nonce: inKey(1),
      verificationGasLimit: storing,
      callData: script(reads(1000)),
      callGasLimit: room(5n),
      paymaster: site.at.stakedPaymaster,
      paymasterData: script({ PostOp: [reads(20)] }),
      paymasterVerificationGasLimit: storing,
      paymasterPostOpGasLimit: room(20n),
    });
    await site.bundleNow();
    const { failure } = await site.client.waitForReceipt(hash);
    expect(failure).toMatchObject({ phase: 'execution', kind: 'Trapped' });
  });

  test("code that grows within a bundle does not take another operation's proof", async () => {
    // A custom section of 240 KiB, without a name.
    const padding = concat(Uint8Array.of(0, 0x80, 0x80, 0x0f), new Uint8Array(240 * 1024));
    const small = loadFixture('counter');
    const code = concat(small.code, padding);
    const codeHash = toHex(blake2_256(code));
    await uploadCode(site.chain, alice, { ...small, code, codeHash });

    const sender = site.at.stakedWallet;
    const upgrade = {
      callData: script({ SetCodeHash: codeHash }),
      callGasLimit: limits({ proofSize: 320_000n, storageDeposit: 5n * UNIT }),
    };
    await site.send({ ...TIGHT, ...upgrade, sender });
    for (let key = 1; key <= 8; key++) {
      await site.send({ ...TIGHT, sender, nonce: inKey(key), callData: script() });
    }
    const last = await site.send({ ...TIGHT, callData: script({ Mark: 1 }) });
    await site.bundleNow();
    const [first] = site.bundler.bundles();
    expect(first.hashes.length).toBeLessThan(10);
    await site.bundleNow();
    expect(await site.statuses(last)).toEqual(['included']);
  });
});
