// Release 0.1.0 saved this devnet, so its accounts, factories and EntryPoint have that code.
// `wallet` is a modular account with an owner bob, a session key dave and a guardian charlie.
// `later` is a session account that is not deployed, `simple` is bob's, and `sponsor` is verifying.

import { join } from 'node:path';
import { startDevnet, UNIT, type Devnet } from '../../harness';
import { devKey } from '../../harness/base/keys';
import { loadFixture } from '../../harness/contract/artifact-file';
import { dryRun } from '../../harness/contract/dry-run';
import { modularMessages, readModularAccount } from '../../harness/signers';

let devnet: Devnet;
beforeEach(async () => {
  devnet = await startDevnet({ state: join(__dirname, 'release-0.1.0.state') });
});
afterEach(() => devnet.close());

const pay = [{ transfer: 'eve', value: UNIT }];
const statusOf = async (...args: Parameters<Devnet['op']>) => (await devnet.op(...args)).status;

function read(name: string) {
  const request = { origin: devnet.address('alice'), to: devnet.address(name) };
  return readModularAccount(
    async (input) => (await dryRun(await devnet.chain.state(), { ...request, input })).output,
  );
}

test('its accounts are driven and read', async () => {
  expect(await statusOf('wallet', { calls: pay, signers: ['dave'], paymaster: 'sponsor' })).toBe(
    'succeeded',
  );
  expect(await statusOf('later', { signers: ['dave'] })).toBe('succeeded');
  expect((await read('wallet')).sessions).toMatchObject([{ permissions: [{ limit: 4n * UNIT }] }]);
});

test.each([{ factory: 'modularFactory' }, {}])(
  'more accounts are declared, with %j',
  async (more) => {
    const sessions = [{ key: 'dave', allow: [{ transfer: 'eve', limit: 2n * UNIT }] }];
    await devnet.addAccount('next', { kind: 'session', sessions, balance: '9 UNIT', ...more });
    expect(await statusOf('next', { calls: pay, signers: ['dave'] })).toBe('succeeded');
    expect(await statusOf('next', { calls: pay, signers: ['dave'] })).toBe('succeeded');
  },
);

test('a session key uses a paymaster that gives no quote only if the owners vouch for it', async () => {
  const sessions = [
    { key: 'charlie', allow: [] },
    { key: 'dave', allow: [{ paymaster: 'sponsor', limit: 1n }] },
    { key: 'eve', allow: [{ paymaster: 'sponsor' }] },
  ];
  await devnet.addAccount('next', { kind: 'session', sessions, deployed: true });
  const sponsored = (key: string) => statusOf('next', { signers: [key], paymaster: 'sponsor' });
  expect(await sponsored('charlie')).toBe('rejected');
  expect(await sponsored('dave')).toBe('rejected');
  expect(await sponsored('eve')).toBe('succeeded');
});

test('an upgrade keeps the owners and guardians, and ends the sessions', async () => {
  const codeOf = async (name: string, kind: 'simple' | 'session') => {
    await devnet.addAccount(name, { kind });
    return loadFixture(kind === 'simple' ? 'simple_account' : 'modular_account').codeHash;
  };
  const before = await read('wallet');
  const key = { scheme: 'sr25519', publicKey: devKey('ferdie').publicKey } as const;
  const session = { key, validAfter: 0n, period: 86_400_000n, feeLimit: UNIT, permissions: [] };
  const calls = [
    { call: 'wallet.upgrade', args: [await codeOf('uploadsModular', 'session')] },
    { to: 'wallet', data: modularMessages.addSession(session) },
  ];
  expect(await statusOf('wallet', { calls })).toBe('succeeded');
  expect(await read('wallet')).toEqual({ ...before, sessions: [session] });
  expect(await statusOf('wallet', { signers: ['dave'] })).toBe('rejected');
  expect(await statusOf('wallet', { signers: ['ferdie'] })).toBe('succeeded');

  const upgrade = { call: 'simple.upgrade', args: [await codeOf('uploadsSimple', 'simple')] };
  expect(await statusOf('simple', { calls: [upgrade] })).toBe('succeeded');
  await devnet.deploy('upgraded', { fixture: 'simple_account', address: 'simple' });
  const handOver = { call: 'upgraded.set_owner', args: [{ Sr25519: key.publicKey }] };
  expect(await statusOf('simple', { calls: [handOver] })).toBe('succeeded');
  expect(await statusOf('simple', { calls: pay, signers: ['ferdie'] })).toBe('succeeded');
});
