import { runCrypto } from './crypto';

export { sha256 as sha2_256 } from '@noble/hashes/sha2';
export { keccak_256, keccak_512 } from '@noble/hashes/sha3';

export function blake2_128(data: Uint8Array): Uint8Array {
  return runCrypto('blake2b', 16, data);
}

export function blake2_256(data: Uint8Array): Uint8Array {
  return runCrypto('blake2b', 32, data);
}

export function blake2_512(data: Uint8Array): Uint8Array {
  return runCrypto('blake2b', 64, data);
}

export function twox(data: Uint8Array, bits: 64 | 128 | 256): Uint8Array {
  return runCrypto('twox', bits / 8, data);
}
