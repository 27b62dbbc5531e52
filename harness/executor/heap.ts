import { RuntimeTrapError } from './errors';

const HEADER = 8;
const SMALLEST_ORDER = 3;
/** A node refuses more than 32 MiB at once too. */
const LARGEST_ORDER = 25;
const [FREE, OCCUPIED] = [0, 1];

// A slice crosses the boundary as one 64-bit integer: the address below, the length above.
const slice = new BigUint64Array(1);
const sliceHalves = new Uint32Array(slice.buffer);

/**
 * The runtime's memory, with the allocator that the runtime imports. Blocks are powers of two
 * with a free list for each size. A block's header is a node's, since sp-io 41 and later read it:
 * four bytes hold the order or the next free block, and four whether the block is occupied.
 */
export class Heap {
  readonly #bytes: Uint8Array;
  readonly #buffer: Buffer;
  readonly #words: Uint32Array;
  readonly #freeLists = new Uint32Array(LARGEST_ORDER + 1);
  readonly #base: number;
  readonly #staticStart: number;
  readonly #staticData: Uint8Array;
  #top: number;

  /** The memory must be freshly initialised, and must never grow. */
  constructor(memory: WebAssembly.Memory, heapBase: number) {
    this.#bytes = new Uint8Array(memory.buffer);
    this.#buffer = Buffer.from(memory.buffer);
    this.#words = new Uint32Array(memory.buffer);
    this.#top = this.#base = Math.ceil(heapBase / HEADER) * HEADER;
    // The zeroes before the first data are the stack, which needs no reset.
    let word = 0;
    while (4 * word < heapBase && this.#words[word] === 0) word++;
    this.#staticStart = 4 * word;
    this.#staticData = this.#bytes.slice(this.#staticStart, heapBase);
  }

  /** Makes the memory as good as new, far faster than a new instance would. */
  reset(): void {
    this.#bytes.set(this.#staticData, this.#staticStart);
    this.#freeLists.fill(0);
    this.#top = this.#base;
  }

  allocate(size: number): number {
    const order = size >>> 0 <= 8 ? SMALLEST_ORDER : 32 - Math.clz32(size - 1);
    let address = this.#freeLists[order] ?? 0;
    if (address === 0) {
      address = this.#top + HEADER;
      this.#top = address + (1 << order);
      if (order > LARGEST_ORDER || this.#top > this.#bytes.length) {
        throw new RuntimeTrapError(`The runtime ran out of memory, asking for ${size >>> 0} bytes`);
      }
    } else {
      this.#freeLists[order] = this.#words[(address - HEADER) >> 2] ?? 0;
    }
    const header = (address - HEADER) >> 2;
    this.#words[header] = order;
    this.#words[header + 1] = OCCUPIED;
    return address;
  }

  free(address: number): void {
    const header = (address - HEADER) >> 2;
    const order = this.#words[header] ?? 0;
    // The runtime may have used the last two bytes.
    const isOccupied = ((this.#words[header + 1] ?? FREE) & OCCUPIED) !== 0;
    if (!isOccupied || address <= this.#base || address >= this.#top || order > LARGEST_ORDER) {
      throw new RuntimeTrapError(`The runtime freed memory at ${address} that it did not hold`);
    }
    this.#words[header + 1] = FREE;
    this.#words[header] = this.#freeLists[order] ?? 0;
    this.#freeLists[order] = address;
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

  hex(packed: bigint): string {
    slice[0] = packed;
    const address = sliceHalves[0] ?? 0;
    return this.#buffer.toString('hex', address, this.#endOf(address, sliceHalves[1] ?? 0));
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
