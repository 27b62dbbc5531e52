import { blake2b } from '@noble/hashes/blake2';
import { h64 } from '@polkadot-api/substrate-bindings';
import { toHex } from './bytes';
import { Memo } from './memo';

export { sha256 as sha2_256 } from '@noble/hashes/sha2';
export { keccak_256 } from '@noble/hashes/sha3';

export function blake2_128(data: Uint8Array): Uint8Array {
  return blake2b(data, { dkLen: 16 });
}

export function blake2_256(data: Uint8Array): Uint8Array {
  return blake2b(data, { dkLen: 32 });
}

export function blake2_512(data: Uint8Array): Uint8Array {
  return blake2b(data);
}

const twoxHashes = new Memo<string, Uint8Array>(10_000);

/** xxHash64 with the seeds 0, 1 and so on, side by side. */
export function twox(data: Uint8Array, bits: 64 | 128 | 256): Uint8Array {
  return twoxHashes.get(bits + toHex(data), () => {
    const words = BigUint64Array.from({ length: bits / 64 }, (_, seed) => h64(data, BigInt(seed)));
    return new Uint8Array(words.buffer);
  });
}
