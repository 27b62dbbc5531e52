import { blake2b } from '@noble/hashes/blake2';
import { Twox128, Twox256 } from '@polkadot-api/substrate-bindings';
import * as sr25519 from '@scure/sr25519';
import fc from 'fast-check';
import { sourceHash } from '../toolchain/source-hash';
import { openWorkspace, readCrate } from '../toolchain/workspace';
import { runCrypto } from './crypto';
import built from './crypto-wasm.json';
import { blake2_128, blake2_256, blake2_512, twox } from './hash';
import { deriveKey, devKey } from './keys';
import { packageFile } from './package-files';

const bytes = fc.uint8Array({ maxLength: 600, size: 'max' });
const seeds = fc.uint8Array({ minLength: 32, maxLength: 32 });

test('the module was built from the present source (`npm run build:fixtures` mends it)', () => {
  const workspace = openWorkspace(packageFile('crypto'));
  expect(built.source).toBe(sourceHash(workspace, readCrate(workspace.root)));
});

test('hashes agree with independent implementations', () => {
  const large = new Uint8Array(3_000_000).fill(7);
  expect(blake2_256(large)).toEqual(blake2b(large, { dkLen: 32 }));
  fc.assert(
    fc.property(bytes, (data) => {
      expect(blake2_128(data)).toEqual(blake2b(data, { dkLen: 16 }));
      expect(blake2_512(data)).toEqual(blake2b(data));
      expect(twox(data, 128)).toEqual(Twox128(data));
      expect(twox(data, 256)).toEqual(Twox256(data));
    }),
    { seed: 1 },
  );
});

test('sr25519 agrees with an independent implementation, in both directions', () => {
  fc.assert(
    fc.property(seeds, bytes, fc.nat(511), (seed, message, bit) => {
      const ours = deriveKey(seed);
      const secret = sr25519.secretFromSeed(seed);
      expect(ours.publicKey).toEqual(sr25519.getPublicKey(secret));
      expect(sr25519.verify(message, ours.sign(message), ours.publicKey)).toBe(true);

      const signature = sr25519.sign(secret, message);
      const verify = () => runCrypto('sr25519_verify', 1, signature, ours.publicKey, message)[0];
      expect(verify()).toBe(1);
      signature[bit >> 3] ^= 1 << (bit & 7);
      expect(verify()).toBe(0);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test.each([
  ['alice', 'sr25519', '5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY'],
  ['alice//stash', 'sr25519', '5GNJqTPyNqANBkUVMN1LPPrxXnFouWXoe2wNSmmEoLctxiZY'],
  ['alice', 'ed25519', '5FA9nQDVg267DEd8m1ZypXLBnvN7SFxYwV7ndqSYGiN9TTpu'],
  ['alice', 'ecdsa', '5C7C2Z5sWbytvHpuLTvzKunnnRwQxft1jiqrLD5rhucQ5S9X'],
] as const)("%s's %s key is Substrate's", (name, scheme, address) => {
  expect(devKey(name, scheme).address).toBe(address);
});
