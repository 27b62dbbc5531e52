import { devKey } from '../../harness/base/keys';
import { storageWith } from '../../test/console/storage';
import { credentialOf } from './keys';
import { credentialFromText, credentialToText, Vault } from './vault';

const owner = credentialOf(devKey('bob'));
const account = {
  address: devKey('alice').address,
  name: 'Mine',
  founders: { owners: [owner], threshold: 1 },
};

test('a new page finds what the last one saved', () => {
  const storage = storageWith();
  new Vault(storage, 'key').open(account);
  expect(new Vault(storage, 'key').get()).toMatchObject({
    accounts: [account],
    current: account.address,
  });
});

test.each(['{', '{"version":2}'])('%s is set aside, and not overwritten', (text) => {
  const storage = storageWith({ key: text });
  new Vault(storage, 'key').open(account);
  expect(storage.getItem('key unreadable')).toBe(text);
});

test('a change that cannot be saved is refused, and not kept', () => {
  const setItem = () => {
    throw new Error('Quota exceeded');
  };
  const vault = new Vault({ ...storageWith(), setItem }, 'key');
  expect(() => vault.open(account)).toThrow('would not save');
  expect(() => vault.open(account)).toThrow(
    expect.objectContaining({ hint: expect.stringContaining('Remove a contract') }),
  );
  expect(vault.get().accounts).toEqual([]);
});

test('what the first release saved opens whole', () => {
  const { address, name } = account;
  const old = { accounts: [{ address, name }], current: address, labels: { '0x01': 'Phone' } };
  const text = JSON.stringify({ version: 1, ...old, sessionSeeds: [], contracts: [] });
  expect(new Vault(storageWith({ key: text }), 'key').get()).toMatchObject(old);
});

test('a link carries a credential, and a damaged one carries none', () => {
  const text = credentialToText(owner);
  expect(credentialFromText(text)).toEqual(owner);
  for (const damaged of ['', text.slice(0, -1), text.replace(/0x../, '0x')]) {
    expect(credentialFromText(damaged)).toBeUndefined();
  }
});

test('signing out changes the current account only if it is that one', () => {
  const vault = new Vault(storageWith(), 'key');
  const [first, second, third] = ['bob', 'dave', 'eve'].map((name) => ({
    name,
    address: devKey(name).address,
  }));
  for (const each of [first, second, third]) vault.open(each);
  vault.select(first.address);
  vault.forget(second);
  expect(vault.get().current).toBe(first.address);
  vault.forget(first);
  expect(vault.get().current).toBe(third.address);
});
