import { devKey } from '../../base/keys';
import { decodeModularMessage, modularMessages } from './modular-account';
import { credentialOf } from './modular-input';

const { address } = devKey('dave');
const key = credentialOf(devKey('bob', 'ecdsa'));
const short = { key, validAfter: 1n, feeLimit: 2n, permissions: [{ target: address, limit: 3n }] };
const renewing = { ...short, period: 4n, paymasters: [{ address, limit: 5n }] };

test.each([
  ['addOwner', { key }],
  ['removeOwner', { key }],
  ['setThreshold', { threshold: 2 }],
  ['addSession', { session: short }],
  ['addSession', { session: renewing }],
  ['removeSession', { key }],
  ['setGuardians', { guardians: { members: [address], threshold: 1, delay: 6n } }],
  ['setGuardians', { guardians: undefined }],
  ['approveRecovery', { owners: { members: [key], threshold: 1 } }],
  ['cancelRecovery', {}],
  ['withdrawApproval', {}],
  ['finishRecovery', {}],
])('%s is read back from its input', (name, args) => {
  const input = modularMessages[name](...Object.values(args));
  expect(decodeModularMessage(input)).toEqual({ name, ...args });
});

test('an input that is cut off, or is no change, is none', () => {
  const input = modularMessages.addOwner(key);
  for (const length of [0, 3, 4, 5, input.length - 1]) {
    expect(decodeModularMessage(input.subarray(0, length))).toBeUndefined();
  }
  expect(decodeModularMessage(input.subarray(1))).toBeUndefined();
});
