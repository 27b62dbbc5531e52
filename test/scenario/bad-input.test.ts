import { readFileSync } from 'node:fs';
import { fromHex, toHex } from '../../harness/base/bytes';
import { blake2_256 } from '../../harness/base/hash';
import { packageFile } from '../../harness/base/package-files';
import { markedLine } from './files';
import { SET_UP, useRunner } from './runner';

const { play } = useRunner();

async function expectRefusal(text: string, message: RegExp, hint: RegExp, files = {}) {
  const { failure, steps } = await play(text, files);
  expect(failure).toMatchObject({
    kind: 'input',
    line: markedLine(text),
    message: expect.stringMatching(message),
    hint: expect.stringMatching(hint),
  });
  expect(new Set(steps.map(({ status }) => status))).toEqual(new Set(['skipped']));
}

const call = 'call: token.transfer\n    args: [bob, 1, 0x]\n    expect:\n     ';

test.each([
  ['call: tokn.transfer # here', /Unknown contract "tokn"/, /"token"/],
  ['call: transfer # here', /contract\.message/, /dot/],
  ['call: token.tranfer # here', /no message "tranfer"/, /"transfer"/],
  ['call: token.transfer # here', /Expected 3 values, found 0/, /to: AccountId/],
  ['call: token.transfer\n    args: { to: bob, data: 0x } # here', /Missing "value"/, /u128/],
  ['call: counter.add\n    args:\n      - 0x10000000000000000 # here', /out of range/, /from 0/],
  ['call: token.transfer\n    args:\n      - dve # here\n      - 1\n      - 0x', /"dve"/, /"dave"/],
  ['call: counter.increment\n    from: walet # here', /Unknown name "walet"/, /"wallet"/],
  ['op: wallet\n    signers: [wallet] # here', /is not a key/, /"op"/],
  ['deploy: token # here\n    fixture: counter', /is taken/, /another/],
  ['deploy: c\n    fixture: countr # here', /no fixture/, /"counter"/],
  ['deploy: c\n    fixture: counter\n    args: [1] # here', /Expected 0 values/, /./],
  ['deploy: c\n    fixture: counter\n  - call: c.incremnt # here', /no message/, /"increment"/],
  ['call: c.increment # here\n  - { deploy: c, fixture: counter }', /Unknown contract "c"/, /./],
  [
    '{ deploy: c, fixture: counter, value: 1, expect: { traps: true } }\n  - call: c.get # here',
    /Unknown contract "c"/,
    /./,
  ],
  [
    'snapshot: s\n  - { deploy: c, fixture: counter }\n  - restore: s\n  - call: c.get # here',
    /Unknown contract "c"/,
    /./,
  ],
  ['attach: c\n    fixture: counter\n    address: countr # here', /Unknown name/, /"counter"/],
  [
    'call: counter.increment\n    saveEvents: { e: counter.Countd } # here',
    /no event/,
    /"Counted"/,
  ],
  ['call: counter.increment\n    saveEvents: { 1e: counter.Counted } # here', /a name/, /letters/],
  [
    'call: counter.increment\n    saveEvents: { e: counter.Counted }\n  - call: counter.add\n    args: [$e.cont] # here',
    /no part "cont"/,
    /"count"/,
  ],
  [
    'op: wallet\n    hold: true\n    saveEvents: { e: counter.Counted } # here',
    /is held/,
    /"bundle"/,
  ],
  ['set:\n      storage: { token: { totl_supply: 1 } } # here', /no field/, /"total_supply"/],
  ['set:\n      storage: { token: { total_supply: -1 } } # here', /out of range/, /from 0/],
  ['set:\n      storage: { token: { total_supply: { a: 1 } } } # here', /Expected/, /./],
  ['set:\n      storage: { token: { balances: 5 } } # here', /the keys of balances/, /key: value/],
  ['set:\n      storage: { token: { balances: { dve: 5 } } } # here', /"dve"/, /"dave"/],
  [
    'set:\n      storage: { token: { allowances: { bob: 5 } } } # here',
    /keys of allowances\[bob\]/,
    /key/,
  ],
  ['set:\n      code: { counter: countr } # here', /no fixture/, /"counter"/],
  [
    'set: { code: { counter: psp22_token } }\n  - call: counter.add # here',
    /no message "add"/,
    /./,
  ],
  ['check:\n      storage: { token: {} } # here', /fields of the contract/, /field: value/],
  ['check:\n      storage: { token: { not: 5 } } # here', /no field "not"/, /total_supply/],
  ['check:\n      storage: { bob: { count: 5 } } # here', /no field "count"/, /raw key/],
  ['mock: counter.gt # here\n    returns: 1', /no message/, /"get"/],
  ['mock: counter.get # here', /an answer for counter.get/, /"returns"/],
  ['mock: counter.get\n    returns: many # here', /an integer/, /1000/],
  ['mock: counter.get\n    reverts: Underflow # here', /returns no error/, /"reverts: true"/],
  ['mock: counter.decrement\n    reverts: Underflw # here', /no variant/, /"Underflow"/],
  ['mock: counter.get\n    returns: 1\n    off: true # here', /both "returns" and "off"/, /one/],
  ['mock: counter.get\n    off: false # here', /does not say/, /"off: true"/],
  ['mock: counter.add\n    args: [1, 2] # here', /Expected 1 value/, /amount/],
  ['call: counter.add\n    args: [{ $now: soon }] # here', /length of time/, /unit/],
  ['call: counter.add\n    args: [1.55e1] # here', /an integer/, /1.5e18/],
  ['tx: system.remark\n    args: [{ $call: counter.ad }] # here', /no message/, /"add"/],
  ['tx: system.remark\n    args: [{ $call: counter.add, arg: [1] }] # here', /"arg"/, /"args"/],
  ['tx: system.remark\n    args: [{ $args: [counter.add] }] # here', /text after \$args/, /args:/],
  [
    'query: counter.get\n    expect: { returns: { length: 1 } } # here',
    /lists, text and bytes/,
    /./,
  ],
  [`${call} reverts: InsufficientBalanse # here`, /Unknown error/, /"InsufficientBalance"/],
  [`${call} returns: 5 # here`, /found "5"/, /null/],
  [`${call} fails: Contracts.OutOfGaz # here`, /"OutOfGaz"/, /"OutOfGas"/],
  [`${call} events: [token.Tranfser] # here`, /no event/, /"Transfer"/],
  [`${call} events: [Balanses.Transfer] # here`, /contract or pallet/, /"Balances"/],
  [`${call} events:\n        - token.Transfer:\n            vale: 1 # here`, /"vale"/, /"value"/],
  [`${call} events:\n        - { token.Transfer: null, to: bob } # here`, /one event/, /item/],
  [`${call} changes: { balanse: { bob: 1 } } # here`, /"balanse"/, /"balance"/],
  [`${call} changes: { balance: { bobb: 1 } } # here`, /"bobb"/, /"bob"/],
  [`${call} changes: { balance: { bob: { gtt: 1 } } } # here`, /"gtt"/, /"gte?"/],
  [`${call} noEvents: [] # here`, /checks nothing/, /"events: \[\]"/],
  [`${call} changes: {} # here`, /some changes/, /balance/],
  [`${call} reverts: true\n      traps: true # here`, /cannot both hold/, /one/],
  [`${call} reason: because # here`, /does not expect one/, /reverts/],
  ['query: counter.get\n    expect: { reverts: Underflow } # here', /Unknown error/, /no error/],
  ['op: alice # here', /is not a smart account/, /"owner: alice"/],
  ['op: token # here', /is not a smart account/, /wallet/],
  ['op: wallet\n    paymaster: token # here', /is not a paymaster/, /none/],
  [
    'op: wallet\n    signers: [evy] # here',
    /Unknown key "evy" where a signer is expected/,
    /"eve"/,
  ],
  ['op: wallet\n    signing: { highS: true } # here', /Unknown key "highS"/, /./],
  ['op: wallet\n    calls:\n      - call: counter.ad # here', /no message/, /"add"/],
  ['op: wallet\n    expect: { rejected: AA2I } # here', /ever rejected/, /AAxx/],
  ['op: wallet\n    expect: { reverts: Underflow } # here', /Unknown error/, /./],
  ['op: wallet\n    hold: true\n    expect: { reverts: true } # here', /is held/, /expect\.ops/],
  [
    'op: wallet\n    hold: true\n    expect: { events: [counter.Counted] } # here',
    /not run/,
    /ops/,
  ],
  ...['noEvents: [counter.Counted]', 'events: []', 'changes: { dave: 0 }'].map(
    (effect): [string, RegExp, RegExp] => [
      `op: wallet\n    hold: true\n    expect: { ${effect} } # here`,
      /not run/,
      /ops/,
    ],
  ),
  ['op: wallet\n    via: entryPoint\n    hold: true # here', /cannot be held/, /pool/],
  ['bundle: now\n    expect:\n      ops:\n        first: {} # here', /labelled "first"/, /hold/],
  ['tx: labels.set_lable # here', /no call/, /"set_label"/],
  ['restore: start # here\n  - snapshot: start', /No earlier step/, /./],
  ['set:\n      balance: { dave: 1 } # here', /at least/, /existential/],
  ['set:\n      storage: { Sudo.Kay: bob } # here', /"Kay"/, /"Key"/],
  ['check: {} # here', /something to check/, /balance/],
  ['check:\n      reputation: { wallet: baned } # here', /"baned"/, /"banned"/],
  ['repeat: 2\n    steps:\n      - transfer: nobody # here\n        value: 1', /"nobody"/, /./],
  ['{ query: counter.get, save: n }\n  - { transfer: bob, value: $m } # here', /\$m/, /"n"/],
  ['{ op: wallet, save: n }\n  - { transfer: bob, value: $n.cots } # here', /"cots"/, /"cost"/],
  [
    '{ query: counter.get, save: n }\n  - { query: token.balance_of, args: [$n] } # here',
    /AccountId/,
    /./,
  ],
  ['tx: system.remark\n    args: [$file: ./none.bin] # here', /There is no file/, /path/],
])('before any step runs, refuses %j', (step, message, hint) =>
  expectRefusal(`${SET_UP}steps:\n  - call: counter.increment\n  - ${step}\n`, message, hint),
);

const counter = JSON.parse(readFileSync(packageFile('fixtures', 'counter.contract'), 'utf8'));
const hexOf = (text: string) => Buffer.from(text).toString('hex');
const alien = counter.source.wasm.replace(hexOf('value_transferred'), hexOf('no_such_host_call'));
const bundles = {
  'alien.contract': JSON.stringify({
    ...counter,
    source: { ...counter.source, wasm: alien, hash: toHex(blake2_256(fromHex(alien))) },
  }),
  'mixed.contract': JSON.stringify({
    ...counter,
    source: { ...counter.source, hash: `0x${'0'.repeat(64)}` },
  }),
  'swapped.contract': JSON.stringify({
    ...counter,
    spec: {
      ...counter.spec,
      constructors: counter.spec.constructors.map((one: object) => ({
        ...one,
        selector: '0x01020304',
      })),
    },
  }),
  'ink3.contract': JSON.stringify({ source: counter.source, contract: counter.contract, V3: {} }),
  'ink6.contract': JSON.stringify({ ...counter, version: 6 }),
  'cut.contract': '{\n  "source": {\n  ?',
  'counter.contract': JSON.stringify(counter),
};

test.each([
  ['contracts:\n  c: { bundle: ./none.contract } # here', /There is no file/, /path/],
  [
    'contracts:\n  c:\n    bundle: mixed.contract # here',
    /mixed\.contract.*does not match/,
    /Build/,
  ],
  ['contracts:\n  c: { bundle: swapped.contract } # here', /does not match its code/, /Build/],
  [
    'contracts:\n  c: { bundle: alien.contract } # here',
    /CodeRejected.*imports seal0.no_such_host_call/,
    /unknown, unstable or deprecated/,
  ],
  ['contracts:\n  c: { bundle: ink3.contract } # here', /ink! 3/, /./],
  ['contracts:\n  c: { bundle: ink6.contract } # here', /ink! 6/, /./],
  ['contracts:\n  c: { bundle: cut.contract } # here', /cut\.contract:3/, /./],
  ['contracts:\n  c: { fixture: countr } # here', /no fixture/, /"counter"/],
  ['contracts:\n  c: { args: [] } # here', /found neither/, /bundle/],
  ['contracts:\n  c:\n    fixture: counter\n    constructor: neww # here', /"neww"/, /"new"/],
  ['contracts:\n  c:\n    fixture: psp22_token\n    args: [lots] # here', /integer/, /1000/],
  ['contracts:\n  bob: { fixture: counter } # here', /is taken/, /another/],
  ['contracts:\n  a.b: { fixture: counter } # here', /cannot be a name/, /letters/],
  ['accounts:\n  w:\n    kind: simple\n    owner: bobb # here', /"bobb"/, /"bob"/],
  ['accounts:\n  w:\n    kind: simple\n    stake: 1 UNIT # here', /cannot be staked/, /add_stake/],
  ...Object.entries({
    accounts: /counter is not a valid account: it has no message Account::validate_user_op/,
    paymasters: /is not a valid paymaster: .* Paymaster::validate_paymaster_user_op/,
    factories: /is not a valid factory: .* AccountFactory::create_account/,
    aggregators: /is not a valid aggregator: .* Aggregator::validate_signatures/,
  }).map(([section, message]) => [
    `${section}:\n  x:\n    balance: 0\n    bundle: counter.contract # here`,
    message,
    /Implement that trait/,
  ]),
  [
    'accounts:\n  x:\n    kind: simple\n    bundle: counter.contract # here',
    /not a valid account/,
    /trait/,
  ],
  ['bundler:\n  block: [nobody] # here', /"nobody"/, /./],
])('refuses the declaration %j', (declaration, message, hint) =>
  expectRefusal(`${declaration}\nsteps: [bundle: now]`, message, hint, bundles),
);

test('an expectation beside "expect" is told where it belongs', async () => {
  const { failure } = await play('steps:\n  - query: counter.get\n    expect:\n    returns: 1');
  expect(failure).toMatchObject({
    kind: 'input',
    line: 4,
    message: 'Unknown key "returns"',
    hint: expect.stringContaining('under "expect"'),
  });
});
