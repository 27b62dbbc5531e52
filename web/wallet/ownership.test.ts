import { devKey, toHex } from '../../harness/client';
import { at, savedWith } from '../../test/console/directory';
import { storageWith } from '../../test/console/storage';
import { credentialOf } from './keys';
import { ownershipOf } from './ownership';
import { Vault } from './vault';

const address = at('mine');
const [bob, eve, stranger] = ['bob', 'eve', 'stranger'].map((name) => credentialOf(devKey(name)));
const accounts = [{ address, name: 'Mine', founders: { owners: [bob], threshold: 1 } }];

test('an account is lost only if no owner is held, or can sign here', () => {
  const saved = savedWith({ accounts });
  const held = { [address]: [toHex(stranger.publicKey)] };
  expect(ownershipOf([stranger], address, saved)).toBe('lost');
  expect(ownershipOf([stranger, eve], address, saved)).toBe('kept');
  expect(ownershipOf([stranger], address, { ...saved, held })).toBe('kept');
});

test('an unknown passkey may be its own only for an account that the first release saved', () => {
  const passkey = { scheme: 'passkey', publicKey: new Uint8Array(64) };
  const founders = { owners: [{ ...bob, publicKey: toHex(bob.publicKey) }], threshold: 1 };
  const old = { version: 1, labels: {}, sessionSeeds: [], contracts: [] };
  const storage = storageWith({
    key: JSON.stringify({ ...old, accounts: [{ address, name: 'Mine', founders }] }),
  });
  // That writes it in today's form.
  new Vault(storage, 'key').select(address);
  const saved = new Vault(storage, 'key').get();
  expect(ownershipOf([passkey], address, saved)).toBe('unknown');
  expect(ownershipOf([stranger], address, saved)).toBe('lost');
  expect(ownershipOf([passkey], address, savedWith({ accounts }))).toBe('lost');
});
