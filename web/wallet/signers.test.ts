import { afterPicking, canSign, defaultSigners } from './signers';

const [passkey, alice, bob, session] = [
  { id: 'passkey', kind: 'Passkey' },
  { id: 'alice', kind: 'Development key' },
  { id: 'bob', kind: 'Development key' },
  { id: 'session', kind: 'Session key' },
];

test('owners sign by default, and a session key only if they are too few', () => {
  expect(defaultSigners([passkey, alice, bob, session], 2)).toEqual([passkey, alice]);
  expect(defaultSigners([alice, session], 2)).toEqual([session]);
  expect(canSign(defaultSigners([alice], 2), 2)).toBe(false);
});

test('a session key signs alone, and never more owners than needed', () => {
  expect(afterPicking([passkey, alice], session, 2)).toEqual([session]);
  expect(afterPicking([session], alice, 2)).toEqual([alice]);
  expect(afterPicking([passkey, alice], bob, 2)).toEqual([alice, bob]);
  expect(afterPicking([passkey, alice], passkey, 2)).toEqual([alice]);
});
