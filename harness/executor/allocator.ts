import { RuntimeTrapError } from './errors';

export interface Allocator {
  allocate(size: number): number;
  free(address: number): void;
  /** Frees everything. */
  reset(): void;
}

const HEADER = 8;
const SMALLEST_ORDER = 3;
/** A node refuses more than 32 MiB at once too. */
const LARGEST_ORDER = 25;
const [FREE, OCCUPIED] = [0, 1];

/**
 * The allocator that a runtime imports. Blocks are powers of two with a free list for each size.
 * A block's header is a node's, since sp-io 41 and later read it: four bytes hold the order or the
 * next free block, and four whether the block is occupied.
 */
export class HostAllocator implements Allocator {
  readonly #words: Uint32Array;
  readonly #freeLists = new Uint32Array(LARGEST_ORDER + 1);
  readonly #base: number;
  #top: number;

  constructor(memory: WebAssembly.Memory, heapBase: number) {
    this.#words = new Uint32Array(memory.buffer);
    this.#top = this.#base = Math.ceil(heapBase / HEADER) * HEADER;
  }

  reset(): void {
    this.#freeLists.fill(0);
    this.#top = this.#base;
  }

  allocate(size: number): number {
    const order = size >>> 0 <= 8 ? SMALLEST_ORDER : 32 - Math.clz32(size - 1);
    let address = this.#freeLists[order] ?? 0;
    if (address === 0) {
      address = this.#top + HEADER;
      this.#top = address + (1 << order);
      if (order > LARGEST_ORDER || this.#top > this.#words.byteLength) {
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
}
