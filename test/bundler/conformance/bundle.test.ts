// Our counterparts of the ERC-4337 bundler conformance tests on the pool and on bundles, over HTTP.

import { UNIT } from '../../../harness/base/amount';
import { loadFixture } from '../../../harness/contract/artifact-file';
import { uploadCode } from '../../../harness/contract/send';
import { requiredPrefund } from '../../../harness/protocol/cost';
import { alice } from '../../protocol/rig';
import { DAY, inKey, script, Site } from '../site';

const site = Site.forEachTest();

describe('bundle_replace_op', () => {
  const replacement = (maxFeePerGas, maxPriorityFeePerGas) => ({
    maxFeePerGas,
    maxPriorityFeePerGas,
    callData: script({ Mark: 2 }),
  });

  test.each([
    ['only the fee', 2400n, 100n],
    ['only the tip', 2000n, 120n],
    ['the same fees', 2000n, 100n],
    ['lower fees', 1900n, 90n],
    ['9% more', 2180n, 109n],
  ])('%s does not replace', async (_, fee, tip) => {
    const first = await site.send();
    expect(await site.refusal(replacement(fee, tip))).toMatchObject({
      code: -32602,
      message: expect.stringContaining('maxFeePerGas to 2200 and maxPriorityFeePerGas to 110'),
    });
    expect(await site.pooled()).toEqual([first]);
  });

  test.each([
    ['10% more', 2200n, 110n],
    ['11% more', 2220n, 111n],
  ])('%s replaces', async (_, fee, tip) => {
    const first = await site.send();
    const second = await site.send(replacement(fee, tip));
    expect(await site.pooled()).toEqual([second]);
    expect((await site.dropReason(first)).data.replacedBy).toBe(second);
  });
});

describe('mempool_reputation_rules_all_entities', () => {
  const roles = {
    account: async (index) => ({ nonce: inKey(index) }),
    paymaster: async (index) => ({
      ...(await site.deployment('stakedFactory', { salt: index })),
      paymaster: site.at.paymaster,
    }),
    factory: (index) => site.deployment('factory', { salt: index }),
  };
  const names = { account: 'wallet', paymaster: 'paymaster', factory: 'factory' };

  test.each(
    Object.keys(roles).flatMap((role) => [
      [role, 'banned', [1000, 0], 0, -32504, 'GREP-010'],
      [role, 'throttled', [200, 0], 4, -32504, 'GREP-020'],
      // An inclusion rate of 11/100 earns one more than the ten of a newcomer.
      role === 'account'
        ? [role, 'unstaked', [0, 0], 4, -32505, 'UREP-010']
        : [role, 'unstaked', [100, 11], 11, -32505, 'UREP-020'],
    ]),
  )('a %s that is %s', async (role, _, [seen, included], allowed, code, rule) => {
    const address = site.at[names[role]];
    await site.setReputation(address, seen, included);
    for (let index = 0; index < allowed; index++) await site.send(await roles[role](index));
    expect(await site.refusal(await roles[role](allowed))).toMatchObject({
      code,
      data: { rule, [role]: address },
    });
    expect(await site.pooled()).toHaveLength(allowed);
  });
});

test('max_allowed_ops_unstaked_sender', async () => {
  for (const key of [0, 1, 2, 3]) await site.send({ nonce: inKey(key) });
  expect(await site.refusal({ nonce: inKey(4) })).toMatchObject({
    code: -32505,
    data: { rule: 'UREP-010', minimumStake: '0xe8d4a51000', minimumUnstakeDelay: '0x5265c00' },
  });
});

test('max_allowed_ops_staked_sender', async () => {
  const hashes = [];
  for (const key of [0, 1, 2, 3, 4]) {
    hashes.push(await site.send({ sender: site.at.stakedWallet, nonce: inKey(key) }));
  }
  await site.bundleNow();
  expect(await site.statuses(...hashes)).toEqual(Array(5).fill('included'));
});

test.each([
  ['after', 100n, ['included', 'pending']],
  ['before', 200n, ['pending', 'included']],
])('ban_user_op_access_other_ops_sender_in_bundle, %s that sender', async (_, tip, statuses) => {
  const { wallet, otherWallet } = site.at;
  const first = await site.send();
  const signature = script({ Call: { to: wallet, script: [{ Read: { Of: otherWallet } }] } });
  const second = await site.send({ sender: otherWallet, signature, maxPriorityFeePerGas: tip });
  await site.bundleNow();
  expect(await site.statuses(first, second)).toEqual(statuses);
  await site.bundleNow();
  expect(await site.statuses(first, second)).toEqual(['included', 'included']);
});

test.each([
  ['paymaster', 0],
  ['account', 1],
])('ban_user_sender_double_role_in_bundle, as the %s second', async (role, first) => {
  const ops = [{ sender: site.at.paymaster }, { paymaster: site.at.paymaster }];
  await site.send(ops[first]);
  expect(await site.refusal(ops[1 - first])).toMatchObject({
    code: -32502,
    data: { rule: 'STO-040', [role]: site.at.paymaster },
  });
});

test('stake_check_in_bundler', async () => {
  const statusOf = (name) =>
    site.client.request('debug_bundler_getStakeStatus', site.at[name], site.entryPoint);
  expect(await statusOf('paymaster')).toMatchObject({
    stakeInfo: { addr: site.at.paymaster, stake: '0x0', unstakeDelaySec: '0x0' },
    isStaked: false,
  });
  expect(await statusOf('stakedPaymaster')).toMatchObject({
    stakeInfo: { stake: '0xe8d4a51000', unstakeDelaySec: '0x15180' },
    isStaked: true,
  });

  await site.stake(site.doubles.paymaster, UNIT - 1n, DAY);
  await site.stake(site.doubles.factory, UNIT, DAY - 1);
  await site.doubles.stakedPaymaster.send('manage', ['UnlockStake']);
  for (const name of ['paymaster', 'factory', 'stakedPaymaster']) {
    expect([name, (await statusOf(name)).isStaked]).toEqual([name, false]);
  }
});

test('codehash_changed', async () => {
  const { helper } = site.at;
  const hash = await site.send({
    signature: script({ Try: [{ Call: { to: helper, script: [] } }] }),
  });
  const counter = loadFixture('counter');
  await uploadCode(site.chain, alice, counter);
  await site.doubles.helper.send('run', [[{ SetCodeHash: counter.codeHash }]]);

  expect(await site.bundleNow()).toBeNull();
  expect(await site.dropReason(hash)).toMatchObject({
    message: 'COD-010: the code of helper changed after the operation was accepted',
    data: { contract: helper },
  });
});

test('paymaster_deposit', async () => {
  const { address: paymaster } = await site.rig.double();
  const deposit = (value) => site.rig.entryPoint.send('deposit_to', [paymaster], { value });
  await deposit(3n * requiredPrefund(site.op({ paymaster })) - 1n);
  for (const key of [0, 1]) await site.send({ paymaster, nonce: inKey(key) });
  expect(await site.refusal({ paymaster, nonce: inKey(2) })).toMatchObject({
    code: -32508,
    data: { rule: 'EREP-010', paymaster },
  });
  await deposit(1n);
  expect(await site.verdict({ paymaster, nonce: inKey(2) })).toBe('accepted');
});
