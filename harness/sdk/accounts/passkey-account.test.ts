import { devKey } from '../../base/keys';
import { devPasskey } from '../signers/software-passkey';
import { accountCandidates, foundedAccount, founderHandle, memberHandle } from './passkey-account';

const source = {
  entryPoint: devKey('alice').address,
  factory: { address: devKey('bob').address, accountCodeHash: `0x${'ab'.repeat(32)}` as const },
};
const [one, two] = [new Uint8Array(32).fill(1), new Uint8Array(32).fill(2)];

test('the passkey that started an account finds it, and how to deploy it', () => {
  const passkey = devPasskey('laptop', { userHandle: founderHandle() });
  const account = foundedAccount(source, passkey);
  const afterOne = accountCandidates(source, passkey.assert(one)).map(({ address }) => address);
  expect(new Set(afterOne).size).toBe(2);
  expect(afterOne).toContain(account.sender);
  expect(accountCandidates(source, passkey.assert(one), passkey.assert(two))).toMatchObject([
    { address: account.sender, deployment: account, passkey: { publicKey: passkey.publicKey } },
  ]);
});

test('a passkey that joined an account finds it with one assertion', () => {
  const account = devKey('charlie').address;
  const passkey = devPasskey('phone', { userHandle: memberHandle(account) });
  const candidates = accountCandidates(source, passkey.assert(one));
  expect(candidates.map(({ address }) => address)).toEqual([account, account]);
  expect(candidates.map((it) => it.passkey.publicKey)).toContainEqual(passkey.publicKey);
});

test('handles differ, so that a new passkey replaces no other, and fit 64 bytes', () => {
  const account = devKey('charlie').address;
  expect(founderHandle()).not.toEqual(founderHandle());
  expect(memberHandle(account)).not.toEqual(memberHandle(account));
  expect(memberHandle(account).length).toBeLessThanOrEqual(64);
});

test.each([undefined, Uint8Array.of(0), new Uint8Array(17).fill(1)])(
  'the handle %p belongs to no account',
  (userHandle) => {
    const assertion = devPasskey('forum', { userHandle }).assert(one);
    expect(() => accountCandidates(source, assertion)).toThrow('not made for a smart account');
  },
);
