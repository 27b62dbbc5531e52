// What the rules see, beyond the conformance tables.

import { concat, toHex } from '../../harness/base/bytes';
import { blake2_256 } from '../../harness/base/hash';
import {
  hostFunctionViolation,
  HARMLESS_FUNCTIONS,
} from '../../harness/bundler/validation/host-functions';
import { findConstructor } from '../../harness/contract/abi';
import { loadFixture } from '../../harness/contract/artifact-file';
import { encodeInput } from '../../harness/contract/input';
import { deployContract } from '../../harness/contract/send';
import { asInteger } from '../../harness/scale/value';
import { alice, inputOf } from '../protocol/rig';
import { NOBODY, script, Site } from './site';

let token;
const site = Site.forEachTest(async ({ rig }) => (token = await rig.deploy('psp22_token', [1000])));
const inHelper = (...actions) => ({ Call: { to: site.at.helper, script: actions } });
const inToken = (message, ...args) => ({
  CallRaw: { to: token.address, value: 0, input: inputOf('psp22_token', message, args) },
});

test('a refusal names the rule, the entity, the place and what to change', async () => {
  const paymasterData = script(inHelper({ Delegate: [{ Write: { Raw: '0x0102' } }] }));
  expect(await site.refusal({ paymaster: site.at.paymaster, paymasterData })).toEqual({
    code: -32502,
    message:
      'STO-033: paymaster paymaster writes the storage key 0x0102 of helper during validation, in delegated code',
    data: {
      rule: 'STO-033',
      entity: { role: 'paymaster', address: site.at.paymaster },
      paymaster: site.at.paymaster,
      contract: site.at.helper,
      hostFunction: 'set_storage',
      storageKey: '0x0102',
      userOpHash: site.hashOf(site.op({ paymaster: site.at.paymaster, paymasterData })),
      hint: 'Write only to entries whose key starts with the sender.',
    },
  });
});

test.each([
  ['reverts', { Refuse: 'undone' }],
  ['traps', 'Trap'],
])('what a frame did counts although it then %s', async (_, ending) => {
  const signature = script({ Try: [inHelper({ Write: { Of: NOBODY } }, ending)] });
  expect(await site.verdict({ signature })).toBe('STO-033');
});

test.each([
  'Contains',
  'Clear',
  'Take',
  'ReadTransient',
  'ContainsTransient',
  'ClearTransient',
  'TakeTransient',
])('%s is held to the storage rules', async (action) => {
  const using = (owner) => ({ signature: script(inHelper({ [action]: { Of: owner } })) });
  expect(await site.verdict(using(NOBODY))).toBe('STO-033');
  expect(await site.verdict(using(site.at.wallet))).toBe('accepted');
});

test('hashing and debug messages are allowed, and neither drowns what follows', async () => {
  const hosts = [
    'HashBlake2_128',
    'HashBlake2_256',
    'HashKeccak256',
    'HashSha2_256',
    'DebugMessage',
  ];
  const noise = { Repeat: { times: 5, script: hosts.map((Host) => ({ Host })) } };
  expect(await site.verdict({ signature: script(noise, { Host: 'Now' }, noise) })).toBe('OP-011');
  expect(await site.verdict({ signature: script(noise) })).toBe('accepted');
});

test("a contract cannot pass for the EntryPoint, or borrow a staked entity's rights", async () => {
  const signature = script({
    Call: { to: site.at.stakedPaymaster, script: [{ Host: 'Balance' }] },
  });
  expect(await site.verdict({ signature })).toBe('OP-080');
  const twin = await site.rig.deploy('entry_point', [site.chain.genesisHash, 0]);
  const input = inputOf('entry_point', 'balance_of', [NOBODY]);
  expect(
    await site.verdict({ signature: script({ CallRaw: { to: twin.address, value: 0, input } }) }),
  ).toBe('STO-033');
});

test("an account may not use its paymaster's storage", async () => {
  const { stakedPaymaster: paymaster, wallet } = site.at;
  const signature = script({ Call: { to: paymaster, script: [{ Read: { Of: wallet } }] } });
  expect(await site.verdict({ paymaster, signature })).toBe('STO-031');
});

describe('root cells', () => {
  test("an unstaked account may read and move its own tokens, though that writes the token's root cell back", async () => {
    await token.send('transfer', [site.at.wallet, 10, '0x']);
    const signature = script(inToken('balance_of', site.at.wallet), inToken('approve', NOBODY, 1));
    expect(await site.verdict({ signature })).toBe('accepted');
  });

  test('an unstaked paymaster may not change its own', async () => {
    const { paymaster } = site.at;
    const input = inputOf('test_double', 'set_script', [[{ Mark: 1 }]]);
    const paymasterData = script(
      { Write: { Raw: '0x00000000' } },
      { CallRaw: { to: site.at.helper, value: 0, input } },
    );
    expect((await site.refusal({ paymaster, paymasterData })).message).toBe(
      'STO-031: paymaster paymaster writes the root cell of paymaster during validation',
    );
  });

  test("nobody may change another contract's", async () => {
    const input = inputOf('test_double', 'set_script', [[{ Mark: 1 }]]);
    const signature = script({ CallRaw: { to: site.at.helper, value: 0, input } });
    expect(await site.verdict({ sender: site.at.stakedWallet, signature })).toBe('STO-033');
  });
});

/** Adds unused function types to a module, whose first section lists them. */
function paddedTo(size, code) {
  let at = 9;
  const readNumber = () => (code[at] & 128 ? (code[at++] & 127) + 128 * readNumber() : code[at++]);
  const inThreeBytes = (number) => Uint8Array.of(number | 128, (number >> 7) | 128, number >> 14);
  const end = readNumber() + at;
  const count = readNumber();
  const more = Math.floor((size - code.length - 6) / 3);
  const padding = new Uint8Array(3 * more).map((_, index) => (index % 3 === 0 ? 0x60 : 0));
  const types = concat(inThreeBytes(count + more), code.subarray(at, end), padding);
  return concat(code.subarray(0, 9), inThreeBytes(types.length), types, code.subarray(end));
}

test('code that is too large to be traced is refused, unless the rules are off', async () => {
  const artifact = loadFixture('test_double');
  const { metadata } = await site.chain.state();
  const code = paddedTo(
    Number(asInteger(metadata.constant('Contracts.MaxCodeLen'))),
    artifact.code,
  );
  const input = encodeInput(findConstructor(artifact.abi), [
    site.entryPoint,
    alice.address,
    [],
    [],
    null,
  ]);
  const padded = { ...artifact, code, codeHash: toHex(blake2_256(code)) };
  const { address: sender } = await deployContract(site.chain, alice, { artifact: padded, input });
  await site.rig.fund(sender, 10n ** 14n);

  expect(await site.refusal({ sender, signature: script({ Host: 'Now' }) })).toMatchObject({
    code: -32502,
    message: expect.stringMatching(/cannot be traced.*MaxCodeLen/),
  });
  await site.configure({ unsafe: true });
  expect(await site.verdict({ sender, signature: script({ Host: 'Now' }) })).toBe('accepted');
});

test('a chain extension, and any function that is unknown, is forbidden', () => {
  const scope = { entity: { role: 'account' }, op: {} };
  const ruleOf = (name) => hostFunctionViolation(name, {}, scope)?.rule;
  expect(
    ['call_chain_extension', 'random', 'new_in_a_later_pallet', 'constructor'].map(ruleOf),
  ).toEqual(['OP-062', 'OP-011', 'OP-011', 'OP-011']);
  expect([...HARMLESS_FUNCTIONS].filter(ruleOf)).toEqual([]);
});
