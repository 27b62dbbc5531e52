// Owners, passkeys, session keys, guardians and messages.

import { devKey, InputError, transfer, UNIT } from '../../harness/client';
import { devPasskey, founderHandle, inExtension, memberHandle } from '../../harness/signers';
import { alice, bob, caught, dave, eve, servedDevnet } from './devnet';

const devnet = servedDevnet();
const DAY = 86_400_000n;
const pay = (amount = 1n) => ({ calls: [transfer(dave, amount)] });
const advance = (time: bigint) => devnet.client.chain.request('dev_advanceTime', Number(time));
let salt = 0;

async function funded(options) {
  const account = await devnet.client.modularAccount({ salt: ++salt, ...options });
  await devnet.client.transact(alice, transfer(account, 20n * UNIT));
  return account;
}

test('every kind of owner signs, and too few do not', async () => {
  const keys = [devKey('bob', 'ecdsa'), devKey('bob', 'ed25519'), inExtension(eve)];
  const owners = [...keys, devPasskey('phone')];
  const account = await funded({ owners, threshold: 2 });
  expect(await account.state()).toMatchObject({ deployed: false, threshold: 2 });
  await account.send(pay());
  await account.signingWith(...owners.slice(2)).send(pay());
  expect((await caught(account.signingWith(owners[0]).send(pay()))).name).toBe('RejectedError');
  expect((await account.state()).owners).toHaveLength(4);
});

test('a passkey alone finds its account, used or not, and one that it joined', async () => {
  const { client } = devnet;
  const signIn = (passkey) =>
    client.signInWithPasskey({ authenticator: (hash) => passkey.assert(hash) });
  const phone = devPasskey('founder', { userHandle: founderHandle() });
  const account = await client.modularAccount({ owners: [phone] });
  const found = await signIn(phone);
  expect(found.address).toBe(account.address);

  const laptop = devPasskey('member', { userHandle: memberHandle(account.address) });
  await found.send({ calls: [found.calls.addOwner(laptop)], sponsor: 'sponsor' });
  const joined = await signIn(laptop);
  await joined.send({ calls: [joined.calls.removeOwner(phone)], sponsor: 'sponsor' });
  expect((await caught(signIn(phone))).message).toBe(
    `This passkey is not an owner of ${account.address}`,
  );
});

test.each([undefined, DAY])(
  'a session key with the period %s keeps to its limit',
  async (period) => {
    const account = await funded({ owners: [bob] });
    const permissions = [{ target: dave, limit: 10n }];
    const session = { key: eve, feeLimit: 5n * UNIT, period, permissions };
    await account.send({ calls: [account.calls.addSession(session)] });
    const limited = account.signingWith(eve);
    await limited.send(pay(10n));
    expect((await caught(limited.send(pay()))).aaCode).toBe('AA23');
    await advance(DAY);
    expect(
      await limited.send(pay()).then(
        () => 'renewed',
        ({ aaCode }) => aaCode,
      ),
    ).toBe(period ? 'renewed' : 'AA23');
    await account.revokeSession(eve);
    expect((await account.state()).sessions).toEqual([]);
  },
);

test('a key and another account, as guardians, hand it to a new owner', async () => {
  const { client } = devnet;
  const { account: friend } = await devnet.newAccount();
  const guardians = { members: [dave, friend], threshold: 2, delay: DAY };
  const account = await funded({ owners: [bob], guardians });
  await account.send({ calls: [] });
  await client.transact(dave, account.calls.approveRecovery([eve]));
  await friend.send({ calls: [account.calls.approveRecovery([eve])] });
  expect((await caught(client.transact(eve, account.calls.finishRecovery()))).name).toBe(
    'ContractError',
  );
  await advance(DAY);
  await client.transact(eve, account.calls.finishRecovery());
  await account.signingWith(eve).send(pay());
  expect((await caught(account.send(pay()))).name).toBe('RejectedError');
});

test('a signed message holds for its text and its account only', async () => {
  const { client } = devnet;
  const accounts = [await funded({ owners: [bob] }), (await devnet.newAccount()).account];
  const message = 'Log in';
  const early = {
    account: accounts[0],
    message,
    signature: await accounts[0].signMessage(message),
  };
  expect((await caught(client.verifyMessage(early))).message).toContain('There is no account');
  for (const account of accounts) await account.send({ calls: [] });
  for (const [account, other] of [accounts, accounts.toReversed()]) {
    const signed = { account, message, signature: await account.signMessage(message) };
    const asked = [signed, { ...signed, message: 'Log out' }, { ...signed, account: other }];
    expect(await Promise.all(asked.map((each) => client.verifyMessage(each)))).toEqual([
      true,
      false,
      false,
    ]);
  }
});

test.each([
  ['Unknown key "validUntill"', { validUntill: 5n }],
  ['feeLimit: expected a bigint', { feeLimit: undefined }],
  ['validUntil: expected a bigint', { validUntil: new Date() }],
  ['Unknown key "to"', { permissions: [{ to: dave, limit: 1n }] }],
  ['selector: expected 4 bytes of hex', { permissions: [{ selector: 'transfer', limit: 1n }] }],
  [
    'key.publicKey: expected 32 bytes',
    { key: { scheme: 'sr25519', publicKey: new Uint8Array(3) } },
  ],
])('a session is refused with: %s', async (message, changes) => {
  const { calls } = await devnet.client.modularAccount({ owners: [bob] });
  const add = () => calls.addSession({ key: eve, feeLimit: 1n, permissions: [], ...changes });
  expect(add).toThrow(InputError);
  expect(add).toThrow(message);
});
