// Our counterparts of the conformance tests on reputation, over HTTP.

import { script, Site } from '../site';

const site = Site.forEachTest();
const seen = async (name) => (await site.reputation(site.at[name])).opsSeen;

test('paymaster_on_account_failure', async () => {
  await site.setReputation(site.at.stakedPaymaster, 5, 2);
  const hash = await site.send({ paymaster: site.at.stakedPaymaster });
  expect(await seen('stakedPaymaster')).toBe(6);

  await site.store('wallet', { Refuse: 'changed my mind' });
  await site.bundleNow();
  expect((await site.dropReason(hash)).message).toBe(
    'AA23 account validation failed: changed my mind',
  );
  expect(await site.reputation(site.at.stakedPaymaster)).toMatchObject({
    opsSeen: 5,
    opsIncluded: 2,
  });
});

test('staked_factory_on_account_failure', async () => {
  // Each keeps the rules alone. In one bundle the first one's paymaster fills, in its own storage,
  // a slot that the second one's account needs empty.
  const { stakedFactory, stakedPaymaster } = site.at;
  const second = await site.deployment('stakedFactory', { salt: 2 });
  const slot = { Of: second.sender };
  const hashes = [
    await site.send({ paymaster: stakedPaymaster, paymasterData: script({ Write: slot }) }),
    await site.send({
      ...second,
      signature: script({ Call: { to: stakedPaymaster, script: [{ RequireEmpty: slot }] } }),
    }),
    await site.send(await site.deployment('stakedFactory', { salt: 3 })),
  ];

  await site.bundleNow();
  expect(await site.statuses(...hashes)).toEqual(['included', 'dropped', 'dropped']);
  expect((await site.dropReason(hashes[1])).data).toMatchObject({
    rule: 'GREP-040',
    aaCode: 'AA23',
    factory: stakedFactory,
  });
  expect((await site.dropReason(hashes[2])).data.rule).toBe('GREP-010');
  expect(await site.reputation(stakedFactory)).toEqual({
    opsSeen: 10_000,
    opsIncluded: 0,
    status: 'banned',
  });
  expect((await site.reputation(second.sender)).status).toBe('ok');
});

test.each([
  ['wallet', { wallet: 0, stakedPaymaster: 1 }],
  ['stakedWallet', { stakedWallet: 1, stakedPaymaster: 0 }],
])('account_on_entity_failure, of the %s', async (name, counts) => {
  const hash = await site.send({ sender: site.at[name], paymaster: site.at.stakedPaymaster });
  await site.store('stakedPaymaster', { Refuse: 'no more' });
  await site.bundleNow();
  expect((await site.dropReason(hash)).data.aaCode).toBe('AA33');
  expect({ [name]: await seen(name), stakedPaymaster: await seen('stakedPaymaster') }).toEqual(
    counts,
  );
});

test('replace_paymaster', async () => {
  const steps = [
    ['paymaster', [1, 0]],
    ['paymaster', [1, 0]],
    ['stakedPaymaster', [0, 1]],
    [undefined, [0, 0]],
  ];
  for (const [index, [name, counts]] of steps.entries()) {
    const raise = 2n ** BigInt(index);
    await site.send({
      paymaster: site.at[name],
      maxFeePerGas: 2000n * raise,
      maxPriorityFeePerGas: raise,
    });
    expect([await seen('paymaster'), await seen('stakedPaymaster')]).toEqual(counts);
  }
});

test.each([
  [
    'stakedPaymaster',
    async (salt) => ({ nonce: BigInt(salt), paymaster: site.at.stakedPaymaster }),
  ],
  ['stakedFactory', (salt) => site.deployment('stakedFactory', { salt })],
])('staked_entity_reputation_threshold, of the %s', async (name, fieldsFor) => {
  const address = site.at[name];
  const statuses = [];
  for (const [index, opsSeen] of [108, 109, 508, 509].entries()) {
    await site.setReputation(address, opsSeen);
    await site.send(await fieldsFor(index));
    statuses.push((await site.reputation(address)).status);
  }
  expect(statuses).toEqual(['ok', 'throttled', 'throttled', 'banned']);
  expect(await site.pooled()).toEqual([]);
});
