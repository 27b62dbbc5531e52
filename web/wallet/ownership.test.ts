import { devKey, toHex } from '../../harness/client';
import { at, savedWith } from '../../test/console/directory';
import { credentialOf } from './keys';
import { hasLost } from './ownership';

const address = at('mine');
const [bob, eve, stranger] = ['bob', 'eve', 'stranger'].map((name) => credentialOf(devKey(name)));
const accounts = [{ address, name: 'Mine', founders: { owners: [bob], threshold: 1 } }];

test('an account is lost only if no owner is held, or can sign here', () => {
  const saved = savedWith({ accounts });
  const held = { [address]: [toHex(stranger.publicKey)] };
  expect(hasLost([stranger], address, saved)).toBe(true);
  expect(hasLost([stranger, eve], address, saved)).toBe(false);
  expect(hasLost([stranger], address, { ...saved, held })).toBe(false);
});
