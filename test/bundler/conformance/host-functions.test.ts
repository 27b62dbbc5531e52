// Our counterparts of the conformance tests on banned opcodes and on creating contracts, over HTTP.

import { loadFixture } from '../../../harness/contract/artifact-file';
import { alice } from '../../protocol/rig';
import { limits, script, Site } from '../site';

const site = Site.forEachTest();

const BANNED = [
  ['gas_left', 'OP-012', { Host: 'GasLeft' }],
  ['block_number', 'OP-011', { Host: 'BlockNumber' }],
  ['now', 'OP-011', { Host: 'Now' }],
  ['weight_to_fee', 'OP-011', { Host: 'WeightToFee' }],
  ['balance', 'OP-080', { Host: 'Balance' }],
  ['caller_is_origin', 'OP-011', { Host: 'CallerIsOrigin' }],
  ['instantiate', 'OP-011', { Instantiate: 1 }],
  ['terminate', 'OP-011', { Terminate: alice.address }],
];

const ROUTES = {
  directly: (action) => action,
  'through a call': (action) => ({ Call: { to: site.at.helper, script: [action] } }),
  'through a delegate call': (action) => ({ Try: [{ Delegate: [action] }] }),
};
const routed = (rows) => rows.flatMap((row) => Object.keys(ROUTES).map((route) => [route, ...row]));

async function expectBanned(fields, role, hostFunction, rule) {
  const { code, message, data } = await site.refusal(fields);
  expect({ code, data }).toMatchObject({
    code: -32502,
    data: { rule, hostFunction, entity: { role } },
  });
  expect(message).toMatch(
    new RegExp(`^${rule}: ${role} \\w+ calls the host function ${hostFunction} `),
  );
}

test.each(routed(BANNED))('account_banned_opcode, %s: %s', (route, name, rule, action) =>
  expectBanned({ signature: script(ROUTES[route](action)) }, 'account', name, rule),
);

test.each(routed(BANNED))('paymaster_banned_opcode, %s: %s', (route, name, rule, action) => {
  const fields = { paymaster: site.at.paymaster, paymasterData: script(ROUTES[route](action)) };
  return expectBanned(fields, 'paymaster', name, rule);
});

test.each(BANNED)('factory_banned_opcode: %s', async (name, rule, action) => {
  const fields = await site.deployment('factory', { before: script(action) });
  await expectBanned(fields, 'factory', name, name === 'instantiate' ? 'OP-031' : rule);
});

test.each([
  ['caller_is_root', { Host: 'CallerIsRoot' }],
  ['reentrance_count', { Host: 'ReentranceCount' }],
  ['account_reentrance_count', { Host: 'AccountReentranceCount' }],
  ['instantiation_nonce', { Host: 'InstantiationNonce' }],
  ['call_runtime', { RuntimeTransfer: { to: alice.address, value: 1 } }],
  ['set_code_hash', { SetCodeHash: loadFixture('test_double').codeHash }],
  ['lock_delegate_dependency', { LockDependency: loadFixture('entry_point').codeHash }],
])('no stake permits %s, which has no opcode', (name, action) =>
  expectBanned(
    { sender: site.at.stakedWallet, signature: script(action) },
    'account',
    name,
    'OP-011',
  ),
);

const BALANCE = { Host: 'Balance' };

test.each(Object.keys(ROUTES))('account_allowed_opcode_when_staked, %s', async (route) => {
  const fields = { sender: site.at.stakedWallet, signature: script(ROUTES[route](BALANCE)) };
  expect(await site.verdict(fields)).toBe('accepted');
});

test('paymaster_allowed_opcode_when_staked', async () => {
  const fields = { paymaster: site.at.stakedPaymaster, paymasterData: script(BALANCE) };
  expect(await site.verdict(fields)).toBe('accepted');
});

test('factory_allowed_opcode_when_staked', async () => {
  const fields = await site.deployment('stakedFactory', { before: script(BALANCE) });
  expect(await site.verdict(fields)).toBe('accepted');
});

test.each(Object.keys(ROUTES))('account_allowed_opcode_sequence, %s', async (route) => {
  const all = limits({ refTime: 0n, proofSize: 0n });
  const action = {
    Limited: { limits: all, script: [{ Call: { to: site.at.otherWallet, script: [] } }] },
  };
  expect(await site.verdict({ signature: script(ROUTES[route](action)) })).toBe('accepted');
});

const CREATE = { Instantiate: 1 };

test('account_no_factory', async () => {
  for (const sender of [site.at.wallet, site.at.stakedWallet]) {
    expect(await site.verdict({ sender, signature: script(CREATE) })).toBe('OP-011');
  }
});

test('paymaster_banned_create', async () => {
  const deployment = await site.deployment('stakedFactory');
  for (const paymaster of [site.at.paymaster, site.at.stakedPaymaster]) {
    expect(await site.verdict({ ...deployment, paymaster, paymasterData: script(CREATE) })).toBe(
      'OP-011',
    );
  }
});

test('account_create2_once', async () => {
  expect(
    await site.refusal(await site.deployment('factory', { onDeploy: [CREATE] })),
  ).toMatchObject({
    code: -32502,
    data: { rule: 'OP-031', factory: site.at.factory },
  });
});

test.each([
  ['factory', 'directly', 'OP-011'],
  ['factory', 'through a call', 'OP-011'],
  ['factory', 'through a delegate call', 'OP-011'],
  ['stakedFactory', 'directly', 'accepted'],
  ['stakedFactory', 'through a call', 'OP-011'],
  ['stakedFactory', 'through a delegate call', 'accepted'],
])('account_create_with_factory: with the %s, %s: %s', async (factory, route, verdict) => {
  const fields = { ...(await site.deployment(factory)), signature: script(ROUTES[route](CREATE)) };
  expect(await site.verdict(fields)).toBe(verdict);
});

test.each(Object.keys(ROUTES))('a staked factory may create more, %s', async (route) => {
  const fields = await site.deployment('stakedFactory', { before: script(ROUTES[route](CREATE)) });
  expect(await site.verdict(fields)).toBe('accepted');
});

test('a new account may lock the code that it delegates to', async () => {
  const onDeploy = [{ LockDependency: loadFixture('entry_point').codeHash }];
  expect(await site.verdict(await site.deployment('factory', { onDeploy }))).toBe('accepted');
});
