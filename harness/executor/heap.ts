import type { Allocator } from './allocator';
import { RuntimeTrapError } from './errors';
import type { Key } from './key';
import { KeyCache } from './key-cache';

// A slice crosses the boundary as one 64-bit integer: the address below, the length above.
const slice = new BigUint64Array(1);
const sliceHalves = new Uint32Array(slice.buffer);

export interface HeapLayout {
  heapBase: number;
  /** Where the static data that a call can change starts, if that is known. */
  mutableStart?: number | undefined;
  allocator: Allocator;
}

/** The runtime's memory, and the ways in which values cross into it and out of it. */
export class Heap {
  readonly #bytes: Uint8Array;
  readonly #keys: KeyCache;
  readonly #allocator: Allocator;
  readonly #staticStart: number;
  readonly #staticData: Uint8Array;

  /** The memory must be freshly initialised, and must never grow. */
  constructor(memory: WebAssembly.Memory, { heapBase, mutableStart, allocator }: HeapLayout) {
    this.#bytes = new Uint8Array(memory.buffer);
    this.#keys = new KeyCache(memory.buffer);
    this.#allocator = allocator;
    this.#staticStart = mutableStart ?? firstData(memory, heapBase);
    this.#staticData = this.#bytes.slice(this.#staticStart, heapBase);
  }

  /** Makes the memory as good as new, far faster than a new instance would. */
  reset(): void {
    this.#bytes.set(this.#staticData, this.#staticStart);
    this.#allocator.reset();
  }

  allocate(size: number): number {
    return this.#allocator.allocate(size);
  }

  free(address: number): void {
    this.#allocator.free(address);
  }

  /** A view: valid until the runtime goes on. */
  at(address: number, length: number): Uint8Array {
    return this.#bytes.subarray(address, this.#endOf(address, length));
  }

  /** A view of a slice that the runtime passed. */
  view(packed: bigint): Uint8Array {
    slice[0] = packed;
    return this.at(sliceHalves[0] ?? 0, sliceHalves[1] ?? 0);
  }

  hex(packed: bigint): Key {
    slice[0] = packed;
    const address = sliceHalves[0] ?? 0;
    return this.#keys.read(address, this.#endOf(address, sliceHalves[1] ?? 0));
  }

  /** Copies bytes in, for a result of fixed size. */
  put(bytes: Uint8Array): number {
    const address = this.allocate(bytes.length);
    this.#bytes.set(bytes, address);
    return address;
  }

  /** Copies `Some(bytes)` in. This is the host's most frequent answer. */
  putSome(bytes: Uint8Array): bigint {
    const { length } = bytes;
    const prefixBytes = length < 2 ** 6 ? 1 : length < 2 ** 14 ? 2 : 4;
    const address = this.allocate(1 + prefixBytes + length);
    this.#bytes[address] = 1;
    // A compact length: its two lowest bits tell its size.
    for (let at = 1, rest = (length << 2) | (prefixBytes >> 1); at <= prefixBytes; rest >>>= 8) {
      this.#bytes[address + at++] = rest;
    }
    this.#bytes.set(bytes, address + 1 + prefixBytes);
    sliceHalves[0] = address;
    sliceHalves[1] = 1 + prefixBytes + length;
    return slice[0] ?? 0n;
  }

  /** Copies the parts in, one after another, for a result of any size. */
  putSlice(...parts: Uint8Array[]): bigint {
    let length = 0;
    for (const part of parts) length += part.length;
    let address = this.allocate(length);
    sliceHalves[0] = address;
    sliceHalves[1] = length;
    for (const part of parts) {
      this.#bytes.set(part, address);
      address += part.length;
    }
    return slice[0] ?? 0n;
  }

  #endOf(address: number, length: number): number {
    if (address >= 0 && address + length <= this.#bytes.length) return address + length;
    throw new RuntimeTrapError(`The runtime passed ${length} bytes outside its memory`);
  }
}

/** The zeroes before the first data are the stack, which needs no reset. */
function firstData(memory: WebAssembly.Memory, heapBase: number): number {
  const words = new Uint32Array(memory.buffer);
  let word = 0;
  while (4 * word < heapBase && words[word] === 0) word++;
  return 4 * word;
}
