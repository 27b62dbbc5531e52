import { createPublicKey, generateKeyPairSync, verify } from 'node:crypto';
import { p256 } from '@noble/curves/nist';
import fc from 'fast-check';
import { concat, toHex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { sha2_256 } from '../../base/hash';
import { encodeAssertion, publicKeyOfSpki, recoverPublicKeys, stubAssertion } from './passkey';
import { devPasskey } from './software-passkey';

const challenge = fc.uint8Array({ minLength: 32, maxLength: 32 });
const form = fc.constantFrom('high' as const, 'low' as const);
const laptop = devPasskey('laptop');

const spkiOf = (namedCurve: string) =>
  generateKeyPairSync('ec', { namedCurve }).publicKey.export({ type: 'spki', format: 'der' });

test('OpenSSL accepts what a software passkey signs, with s in the form that was asked for', () => {
  const [x, y] = [0, 32].map((start) =>
    Buffer.from(laptop.publicKey.subarray(start, start + 32)).toString('base64url'),
  );
  const key = createPublicKey({ key: { kty: 'EC', crv: 'P-256', x, y }, format: 'jwk' });
  fc.assert(
    fc.property(challenge, form, (hash, s) => {
      const { authenticatorData, clientDataJSON, signature } = laptop.assert(hash, { s });
      const signed = concat(authenticatorData, sha2_256(clientDataJSON));
      expect(verify('sha256', signed, key, signature)).toBe(true);
      expect(p256.Signature.fromBytes(signature, 'der').hasHighS()).toBe(s === 'high');
    }),
    { seed: 1, numRuns: 10 },
  );
});

test('one assertion leaves two keys, and a second one the right key', () => {
  fc.assert(
    fc.property(challenge, form, (hash, s) => {
      const first = laptop.assert(hash, { s });
      expect(recoverPublicKeys(first)).toHaveLength(2);
      expect(recoverPublicKeys(first, laptop.assert(sha2_256(hash)))).toEqual([laptop.publicKey]);
    }),
    { seed: 2, numRuns: 5 },
  );
});

test('the assertions of two passkeys leave no key', () => {
  const hash = new Uint8Array(32);
  expect(recoverPublicKeys(laptop.assert(hash), devPasskey('phone').assert(hash))).toEqual([]);
});

test('the stub is larger than an assertion with the extra member that Chromium may add', () => {
  const clientData = { other_keys_can_be_added_here: 'x'.repeat(80) };
  const real = encodeAssertion(laptop.assert(new Uint8Array(32), { clientData }));
  expect(stubAssertion(laptop).length).toBeGreaterThan(real.length);
});

test('a public key is read from its SubjectPublicKeyInfo, if it is of P-256', () => {
  const spki = spkiOf('P-256');
  const { x, y } = createPublicKey({ key: spki, type: 'spki', format: 'der' }).export({
    format: 'jwk',
  });
  const expected = [x!, y!].map((part) => Buffer.from(part, 'base64url').toString('hex')).join('');
  expect(toHex(publicKeyOfSpki(new Uint8Array(spki)))).toBe(`0x${expected}`);
  expect(() => publicKeyOfSpki(new Uint8Array(spkiOf('secp256k1')))).toThrow('not a P-256 key');
});

test('a signature that is not DER is bad input', () => {
  const assertion = { ...laptop.assert(new Uint8Array(32)), signature: new Uint8Array(64) };
  expect(() => encodeAssertion(assertion)).toThrow(InputError);
});
