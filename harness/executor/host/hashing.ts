import { blake2_128, blake2_256, keccak_256, keccak_512, sha2_256, twox } from '../../base/hash';
import type { Hasher } from '../trie-node';
import type { Host, HostFunctions } from './host';

export function hashingFunctions(host: Host): HostFunctions {
  const plain = (hash: Hasher) => (data: bigint) => host.heap.put(hash(host.heap.view(data)));

  return {
    ext_hashing_blake2_128_version_1: plain(blake2_128),
    // Contracts can reach it, which is how a probed one reports to its observer.
    ext_hashing_blake2_256_version_1: plain(
      (data) => host.execution.observer?.hash?.(data) ?? blake2_256(data),
    ),
    ext_hashing_keccak_256_version_1: plain(keccak_256),
    ext_hashing_keccak_512_version_1: plain(keccak_512),
    ext_hashing_sha2_256_version_1: plain(sha2_256),
    ext_hashing_twox_64_version_1: plain((data) => twox(data, 64)),
    ext_hashing_twox_128_version_1: plain((data) => twox(data, 128)),
    ext_hashing_twox_256_version_1: plain((data) => twox(data, 256)),
  };
}
