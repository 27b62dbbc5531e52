// A contract is known by its code hash, whatever names its address has.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromHex, toHex } from '../../harness/base/bytes';
import { blake2_256 } from '../../harness/base/hash';
import { packageFile } from '../../harness/base/package-files';
import { loadFixture } from '../../harness/contract/artifact-file';
import { useDevnet } from '../../harness/jest';
import { folderWith } from './files';
import { useRunner } from './runner';

/** A fixture as a user's own contract: it has another code hash, and other names in its metadata. */
function variantOf(fixture: string, mark: string, renamed: Record<string, string>): string {
  const text = readFileSync(packageFile('fixtures', `${fixture}.contract`), 'utf8');
  const bundle = JSON.parse(text, (key, value) =>
    key === 'label' || key === 'name' ? (renamed[value] ?? value) : value,
  );
  const customSection = toHex(Uint8Array.of(0, 2, 1, mark.charCodeAt(0))).slice(2);
  bundle.source.wasm += customSection;
  bundle.source.hash = toHex(blake2_256(fromHex(bundle.source.wasm)));
  return JSON.stringify(bundle);
}

const FILES = {
  'tally.contract': variantOf('counter', 'a', {
    counter: 'tally',
    Counted: 'Tallied',
    Underflow: 'BelowZero',
    decrement: 'lower',
  }),
  'second.contract': variantOf('test_double', 'b', { Marked: 'MarkedBySecond' }),
  'third.contract': variantOf('test_double', 'c', { Marked: 'MarkedByThird' }),
};

const selector = (name: string) =>
  loadFixture('counter').abi.messages.find((message) => message.name === name)!.selector;

describe('in a scenario', () => {
  const { play, expectPass } = useRunner();
  const TWO_NAMES = `
contracts:
  token: { fixture: psp22_token, args: [100] }
  other: { fixture: counter, address: token }
steps:
  - call: token.transfer
    args: [bob, 1, 0x]
`;

  test.each([
    'noEvents: [token.Transfer]',
    'noEvents: [token.Transfer: { to: bob }]',
    'noEvents: [other.Transfer]',
    'noEvents: [Contracts.ContractEmitted: { contract: other }]',
    'events: [other.Counted]',
    'events: []',
  ])('a second name does not make "%s" true', async (claim) => {
    const { status, failure } = await play(`${TWO_NAMES}    expect: { ${claim} }`);
    expect(status).toBe('failed');
    expect(failure!.actual).toContain('token.Transfer: { from: alice, to: bob, value: 1 }');
  });

  test('events, changes, errors and operations go by either name', () =>
    expectPass(`
accounts:
  vault: { kind: multisig, owners: [bob], balance: 5 UNIT, deposit: 5 UNIT, deployed: true }
contracts:
  v2: { fixture: upgraded_account, address: vault }
steps:
  - op: vault
    calls: [{ call: vault.add_owner, args: [{ $key: eve }] }, { transfer: dave, value: 1 UNIT }]
    expect:
      events: [vault.OwnerAdded, entryPoint.UserOperationEvent: { sender: v2 }]
      changes: { vault: -1 UNIT, v2: -1 UNIT }
  - op: v2
    calls: [{ call: v2.add_owner, args: [{ $key: eve }] }]
    expect: { reverts: Duplicate }
  - check: { nonce: { vault: 2, v2: 2 } }
`));

  test("a second name leaves a key's nonce and signature to it", () =>
    expectPass(`
contracts:
  alias: { fixture: counter, address: bob }
steps:
  - { transfer: dave, from: alias, value: 1 UNIT }
  - check: { nonce: { bob: 1 } }
`));

  const UPGRADED = `
contracts:
  counter: { fixture: counter }
accounts:
  wallet: { kind: simple, owner: bob, deposit: 5 UNIT }
steps:
  - { tx: Contracts.set_code, sudo: true, args: [counter, { $code: ./tally.contract }] }
`;

  test('upgraded code has its own messages, errors and events, beside the old names', () =>
    expectPass(
      `${UPGRADED}
  - { call: counter.lower, expect: { reverts: BelowZero } }
  - { call: counter.decrement, expect: { reverts: BelowZero } }
  - { op: wallet, calls: [{ call: counter.lower }], expect: { reverts: BelowZero } }
  - { query: counter.increment, expect: { events: [counter.Tallied: { count: 1 }] } }
  - { op: wallet, calls: [{ call: counter.increment }], expect: { events: [counter.Tallied] } }
`,
      FILES,
    ));

  test('a name that upgraded code lacks too is refused when its step is reached', async () => {
    const { failure } = await play(`${UPGRADED}  - call: counter.lowr`, FILES);
    expect(failure).toMatchObject({ kind: 'input', line: 8 });
  });

  test('unknown code is read as it was declared, whatever an earlier scenario uploaded', async () => {
    await expectPass(UPGRADED, FILES);
    const { source } = JSON.parse(FILES['tally.contract']);
    const { failure } = await play(`
contracts:
  counter: { fixture: counter }
steps:
  - { tx: Contracts.upload_code, args: ["${source.wasm}", null, Enforced] }
  - { tx: Contracts.set_code, sudo: true, args: [counter, "${source.hash}"] }
  - { call: counter.decrement, expect: { reverts: Underflow } }
`);
    expect(failure).toBeUndefined();
  });
});

describe('through the API', () => {
  const folder = folderWith(FILES);
  const devnet = useDevnet({
    async setUp(net) {
      await net.deploy('counter', { fixture: 'counter' });
      await net.addAccount('wallet', { kind: 'simple', owner: 'bob', deposit: '50 UNIT' });
    },
  });
  const upload = (name: string) => devnet.upload({ bundle: join(folder, `${name}.contract`) });
  const setCode = (name: string, hash: string) =>
    devnet.tx('Contracts.set_code', { sudo: true, args: [name, hash] });
  const emitted = ({ events }) =>
    events.flatMap(({ source, name, contract }) =>
      contract && contract !== devnet.entryPoint ? [`${source}.${name}`] : [],
    );
  async function deployDouble(name: string, source: object) {
    await devnet.deploy(name, { ...source, args: ['entryPoint', 'alice', [], [], null] });
    await devnet.set({ balance: { [name]: '5 UNIT' } });
  }

  test('the trace of upgraded code is decoded', async () => {
    await setCode('counter', await upload('tally'));
    const { roots } = await (await devnet.call('counter.decrement')).trace();
    expect(roots).toMatchObject([{ contract: 'counter', message: 'lower', result: 'BelowZero' }]);
  });

  test('upgraded code has its own messages, errors and events', async () => {
    await setCode('counter', await upload('tally'));
    await expect(devnet.call('counter.lower')).toRevert('BelowZero');
    await expect(devnet.call('counter.decrement')).toRevert('BelowZero');
    await expect(devnet.op('wallet', { calls: [{ call: 'counter.lower' }] })).toRevert('BelowZero');
    await expect(devnet.query('counter.increment')).toEmit('counter.Tallied', { count: 1 });
    await expect(devnet.call('counter.raise')).rejects.toThrow('tally has no message "raise"');
  });

  test('labels and reasons keep the first name', async () => {
    await devnet.deploy('later', { fixture: 'psp22_token', address: 'counter' });
    expect(devnet.nameOf(devnet.address('later'))).toBe('counter');
    const sent = await devnet.op('wallet', {
      calls: [{ to: 'later', data: selector('decrement') }],
    });
    expect(sent.reason).toBe('counter.decrement reverted: Underflow');
    const { roots } = await (await devnet.call('counter.increment')).trace();
    expect(roots).toMatchObject([{ contract: 'counter', message: 'increment' }]);
  });

  test('a held operation fails with the error of the code that it meets', async () => {
    await devnet.op('wallet', { calls: [{ call: 'counter.decrement' }], hold: true });
    await setCode('counter', await upload('tally'));
    expect((await devnet.bundle()).operations[0]!.error).toBe('BelowZero');
  });

  test("a factory's child has no name, and is decoded", async () => {
    await deployDouble('parent', { bundle: join(folder, 'second.contract') });
    const made = await devnet.call('parent.run', { args: [[{ Instantiate: 1 }]] });
    const child = made.events.find(({ name }) => name === 'Instantiated')!.fields!['contract'];
    const called = await devnet.call('parent.run', {
      args: [[{ Call: { to: child, script: [{ Mark: 7 }] } }]],
    });
    expect(emitted(called)).toEqual([`${child}.MarkedBySecond`]);
    expect((await called.trace()).roots[0]!.items).toContainEqual(
      expect.objectContaining({ contract: child, message: 'run' }),
    );

    const ended = await devnet.call('parent.run', {
      args: [[{ Call: { to: child, script: [{ Mark: 8 }, { Terminate: 'dave' }] } }]],
    });
    expect(emitted(ended)).toEqual([`${child}.MarkedBySecond`]);
  });

  test('a frame that replaces its code emits with the old code until it ends', async () => {
    await deployDouble('double', { fixture: 'test_double' });
    await deployDouble('driver', { fixture: 'test_double' });
    const upgrade = (hash) => ({
      Call: { to: 'double', script: [{ Mark: 1 }, { SetCodeHash: hash }, { Mark: 2 }] },
    });
    const script = [
      upgrade(await upload('second')),
      upgrade(await upload('third')),
      { Call: { to: 'double', script: [{ Mark: 3 }] } },
    ];
    expect(emitted(await devnet.call('driver.run', { args: [script] }))).toEqual([
      ...['double.Marked', 'double.Marked', 'double.MarkedBySecond', 'double.MarkedBySecond'],
      'double.MarkedByThird',
    ]);
  });

  test('an event equals its documented fields', async () => {
    const { events } = await devnet.call('counter.increment');
    expect(events).toContainEqual({
      source: 'counter',
      name: 'Counted',
      contract: devnet.address('counter'),
      fields: { by: devnet.address('alice'), count: 1n },
    });
  });
});
