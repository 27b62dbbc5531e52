// Our counterpart of the conformance suite's table of storage and call rules, over HTTP.

import { concat } from '../../../harness/base/bytes';
import { limits, NOBODY, script, Site } from '../site';

const site = Site.forEachTest();

const OK = 'accepted';
const NO_CODE = `0x${'11'.repeat(32)}`;
const inHelper = (...actions) => ({ Call: { to: site.at.helper, script: actions } });
const starved = (...actions) => ({
  Try: [{ Limited: { limits: limits({ refTime: 700_000_000n }), script: [inHelper(...actions)] } }],
});

/** The verdicts for an unstaked entity and for a staked one. */
const always = (verdict) => [verdict, verdict];
const ifStaked = (rule) => [rule, OK];

// A row has a verdict for each role that it applies to. `self` is the entity's address.
const ROWS = {
  'no storage': [() => ({ Host: 'HashBlake2_256' }), { any: always(OK) }],
  'a stateless precompile': [() => ({ Host: 'EcdsaRecover' }), { any: always(OK) }],
  'reading its own storage': [
    ({ self }) => ({ Call: { to: self, script: [{ Read: { Raw: '0x07' } }] } }),
    { any: ifStaked('STO-031'), account: always(OK) },
  ],
  'writing its own storage': [
    ({ self }) => ({ Call: { to: self, script: [{ Write: { Raw: '0x07' } }] } }),
    { any: ifStaked('STO-031'), account: always(OK) },
  ],
  "the sender's entry in its own storage": [
    ({ self, sender }) => ({ Call: { to: self, script: [{ Write: { Of: sender } }] } }),
    { any: ifStaked('STO-031'), account: always(OK) },
  ],
  'its own transient storage': [
    ({ self }) => ({ Call: { to: self, script: [{ WriteTransient: { Raw: '0x07' } }] } }),
    { any: ifStaked('STO-031'), account: always(OK) },
  ],
  "the account's storage": [
    ({ sender }) => ({ Call: { to: sender, script: [{ Write: { Raw: '0x07' } }] } }),
    { paymaster: always(OK) },
  ],
  "the sender's entry elsewhere": [
    ({ sender }) => inHelper({ Write: { Of: sender } }),
    { any: always(OK), factory: ifStaked('STO-022') },
  ],
  "the sender's entry elsewhere, while an unstaked factory deploys it": [
    ({ sender }) => inHelper({ Read: { Of: sender } }),
    { account: ['STO-022'], paymaster: ifStaked('STO-022') },
    'factory',
  ],
  "the sender's entry elsewhere, while a staked factory deploys it": [
    ({ sender }) => inHelper({ Write: { Of: sender } }),
    { account: [OK], paymaster: always(OK) },
    'stakedFactory',
  ],
  'its own entry elsewhere': [
    ({ self }) => inHelper({ Write: { Of: self } }),
    { paymaster: ifStaked('STO-032'), factory: ifStaked('STO-032') },
  ],
  'reading unrelated storage': [
    () => inHelper({ Read: { Of: NOBODY } }),
    { any: ifStaked('STO-033') },
  ],
  'writing unrelated storage': [
    () => inHelper({ Write: { Of: NOBODY } }),
    { any: always('STO-033') },
  ],
  'writing unrelated transient storage': [
    () => inHelper({ WriteTransient: { Of: NOBODY } }),
    { any: always('STO-033') },
  ],
  'running out of weight': [() => starved('Loop'), { any: always('OP-020') }],
  'running out of weight in storage': [
    ({ sender }) => starved({ Repeat: { times: 1000, script: [{ Read: { Of: sender } }] } }),
    { account: always('OP-020'), paymaster: always('OP-020') },
  ],
  'a call to no code': [
    () => ({ Try: [{ CallRaw: { to: NOBODY, value: 0, input: '0x' } }] }),
    { any: always('OP-041') },
  ],
  'a delegate call to no code': [
    () => ({ Try: [{ DelegateTo: NO_CODE }] }),
    { any: always('OP-041') },
  ],
  'is_contract of no code': [() => ({ IsContract: NOBODY }), { any: always('OP-041') }],
  'code_hash of no code': [() => ({ CodeHash: NOBODY }), { any: always('OP-041') }],
  'is_contract of the undeployed sender': [
    ({ sender }) => ({ IsContract: sender }),
    { factory: always(OK) },
  ],
  'code_hash of the undeployed sender': [
    ({ sender }) => ({ CodeHash: sender }),
    { factory: always(OK) },
  ],
  'a call to the undeployed sender': [
    ({ sender }) => ({ Try: [{ CallRaw: { to: sender, value: 0, input: '0x' } }] }),
    { factory: always(OK) },
  ],
  'is_contract of the EntryPoint': [() => ({ IsContract: site.entryPoint }), { account: [OK] }],
  'code_hash of the EntryPoint': [
    () => ({ CodeHash: site.entryPoint }),
    { account: always('OP-054') },
  ],
  'another message of the EntryPoint': [
    () => ({ Try: [{ WithdrawTo: { to: NOBODY, amount: 0 } }] }),
    { any: always('OP-054') },
  ],
  "a deposit in another's name": [
    () => ({ DepositTo: { account: NOBODY, value: 0 } }),
    { account: ['OP-054'] },
  ],
  'a call with value': [
    () => ({ CallRaw: { to: site.at.otherWallet, value: 1, input: script() } }),
    { any: always('OP-061') },
  ],
  'a transfer': [
    () => ({ Transfer: { to: site.at.otherWallet, value: 1 } }),
    { account: always('OP-061') },
  ],
};

const ROUTES = {
  directly: (action) => action,
  'through a call': (action) => inHelper(action),
  'through a delegate call': (action) => ({ Delegate: [action] }),
};

const NAMES = {
  account: ['wallet', 'stakedWallet'],
  paymaster: ['paymaster', 'stakedPaymaster'],
  factory: ['factory', 'stakedFactory'],
};

async function fieldsFor(role, name, deployedBy, actionFor) {
  const factory = role === 'factory' ? name : deployedBy;
  const base = factory
    ? await site.deployment(factory)
    : { sender: site.at[role === 'account' ? name : 'wallet'] };
  const self = role === 'account' ? base.sender : site.at[name];
  const played = script(actionFor({ self, sender: base.sender }));
  if (role === 'account') return { ...base, signature: played };
  if (role === 'paymaster') return { ...base, paymaster: self, paymasterData: played };
  return { ...base, factoryData: concat(played, base.factoryData) };
}

const cases = Object.entries(ROWS).flatMap(([row, [actionFor, verdicts, deployedBy]]) =>
  Object.entries(NAMES).flatMap(([role, names]) =>
    (verdicts[role] ?? verdicts.any ?? []).map((verdict, at) => {
      return { row, role, name: names[at], verdict, actionFor, deployedBy };
    }),
  ),
);

test.each(cases)(
  'rule: $name, $row: $verdict',
  async ({ role, name, verdict, actionFor, deployedBy }) => {
    const found = {};
    for (const [route, wrap] of Object.entries(ROUTES)) {
      const fields = await fieldsFor(role, name, deployedBy, (names) => wrap(actionFor(names)));
      found[route] = await site.verdict(fields);
      site.bundler.clearPool();
    }
    expect(found).toEqual(Object.fromEntries(Object.keys(ROUTES).map((route) => [route, verdict])));
  },
);

test.each([
  ['paymaster', 'EREP-050'],
  ['stakedPaymaster', OK],
])('rule: %s, a context: %s', async (name, verdict) => {
  const fields = { paymaster: site.at[name], paymasterData: script({ Context: 8 }) };
  expect(await site.verdict(fields)).toBe(verdict);
});

test.each([
  ['deposit_to(sender)', (sender) => ({ DepositTo: { account: sender, value: 1000 } })],
  ['increment_nonce', () => ({ IncrementNonce: 9 })],
  ['a transfer', () => ({ Transfer: { to: site.entryPoint, value: 1000 } })],
])('rule: the sender may reach the EntryPoint by %s, and others may not', async (_, actionFor) => {
  const action = actionFor(site.at.wallet);
  expect(await site.verdict({ signature: script(inHelper(action)) })).toBe('OP-054');
  const sponsored = { paymaster: site.at.stakedPaymaster, paymasterData: script(action) };
  expect(await site.verdict(sponsored)).toBe('OP-054');
  expect(await site.verdict({ signature: script(action) })).toBe(OK);
});

test('rule: a factory may deposit for the sender', async () => {
  const fields = await fieldsFor('factory', 'factory', undefined, ({ sender }) => ({
    DepositTo: { account: sender, value: 1000 },
  }));
  expect(await site.verdict(fields)).toBe(OK);
});
