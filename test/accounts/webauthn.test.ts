import { p256 } from '@noble/curves/nist';
import { concat, fromHex, fromText, NO_BYTES, toText } from '../../harness/base/bytes';
import { sha2_256 } from '../../harness/base/hash';
import {
  digestOf,
  encodeAssertion,
  recoverPublicKeys,
  rpIdHashOf,
  type Assertion,
} from '../../harness/sdk/signers/passkey';
import { softwarePasskey } from '../../harness/sdk/signers/software-passkey';
import { Rig } from '../protocol/rig';
import published from './webauthn-vectors.json';

const vectors = published.vectors.map((vector) => ({
  name: vector.name,
  publicKey: fromHex(vector.publicKey),
  challenge: fromHex(vector.challenge),
  assertion: {
    credentialId: NO_BYTES,
    authenticatorData: fromHex(vector.authenticatorData),
    clientDataJSON: fromHex(vector.clientDataJSON),
    signature: fromHex(vector.signature),
  },
}));
type Vector = Pick<(typeof vectors)[number], 'publicKey' | 'challenge'> & { assertion: Assertion };

let rig: Rig;
Rig.forEachTest((started) => (rig = started));

const isVerified = ({ assertion }: Vector) => (assertion.authenticatorData[32]! & 0x04) !== 0;

async function accepts(vector: Vector, requiresVerification: boolean, rpId = published.rpId) {
  const { publicKey, challenge, assertion } = vector;
  const owner = { Passkey: [publicKey, rpIdHashOf(rpId), requiresVerification, NO_BYTES] };
  const args = [rig.entryPoint.address, [owner], 1, null, []];
  const account = await rig.deploy('modular_account', args);
  const proofs = [[publicKey, encodeAssertion(assertion)]];
  return account.query('is_signed_by_owners', [challenge, proofs]);
}

describe("the W3C specification's ES256 vectors", () => {
  test('have high and low s, extra client data, and users that are verified and not', () => {
    const both = (of: (vector: Vector) => boolean) => new Set(vectors.map(of)).size;
    expect(both((it) => p256.Signature.fromBytes(it.assertion.signature, 'der').hasHighS())).toBe(
      2,
    );
    expect(both((it) => toText(it.assertion.clientDataJSON).includes('extraData'))).toBe(2);
    expect(both(isVerified)).toBe(2);
  });

  test.each(vectors)('$name is accepted, and its key is recovered', async (vector) => {
    expect(await accepts(vector, isVerified(vector))).toBe(true);
    expect(recoverPublicKeys(vector.assertion)).toContainEqual(vector.publicKey);
  });

  test('are refused for another site, challenge or key, or if verification is lacking', async () => {
    const [vector, other] = [vectors[0]!, vectors[1]!];
    expect(isVerified(vector)).toBe(false);
    expect(await accepts(vector, true)).toBe(false);
    expect(await accepts(vector, false, 'example.com')).toBe(false);
    expect(await accepts({ ...vector, challenge: other.challenge }, false)).toBe(false);
    expect(await accepts({ ...vector, publicKey: other.publicKey }, false)).toBe(false);
  });

  test('are refused with a byte added to either signed part', async () => {
    const vector = vectors[0]!;
    for (const part of ['authenticatorData', 'clientDataJSON'] as const) {
      const assertion = {
        ...vector.assertion,
        [part]: concat(vector.assertion[part], fromText(' ')),
      };
      expect(await accepts({ ...vector, assertion }, false)).toBe(false);
    }
  });
});

describe('client data that is truly signed', () => {
  const secret = sha2_256(fromText('secret'));
  const passkey = softwarePasskey(secret, { rpId: published.rpId });
  const challenge = new Uint8Array(32);
  const text = 'A'.repeat(43);

  test.each([
    [`{"type":"webauthn.get","challenge":"${text}"}`, true],
    [`{"type":"webauthn.get","challenge":"${text}A"}`, false],
    [`{"type":"webauthn.get","challenge":"B","x":{"challenge":"${text}"}}`, false],
    [`{"type":"webauthn.create","x":{"type":"webauthn.get","challenge":"${text}"}}`, false],
  ])('%s counts: %p', async (json, counts) => {
    const parts = { ...passkey.assert(challenge), clientDataJSON: fromText(json) };
    const assertion = { ...parts, signature: p256.sign(digestOf(parts), secret).toBytes('der') };
    expect(await accepts({ publicKey: passkey.publicKey, challenge, assertion }, true)).toBe(
      counts,
    );
  });
});
