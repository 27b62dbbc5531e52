// What contracts that are compiled with counters leave in a block of the twin's memory. Counting
// costs no fuel, so weights and results are those of the plain compilation.

/** There are this many marks for edges, and then as many for comparisons. Places share by hash. */
export const SITES = 2 ** 16;
/** The mark of a comparison whose operands were equal. It is lower the further apart they were. */
export const EQUAL = 255;
export const MAX_COMPARISONS = 8192;
/** So that a loop does not fill the log. */
export const MAX_LOGGED_PER_SITE = 40;
export const MAX_BYTE_COMPARISONS = 256;
export const MAX_COMPARED_BYTES = 128;
/** The site and the width in 32 bits each, and the operands in 64. */
export const COMPARISON_SIZE = 24;
/** The length in 32 bits, and both operands. */
export const BYTE_COMPARISON_SIZE = 4 + 2 * MAX_COMPARED_BYTES;

const marks = 24;
const logged = marks + 2 * SITES;
const touched = logged + SITES;
const comparisons = touched + 4 * 2 * SITES;
const byteComparisons = comparisons + MAX_COMPARISONS * COMPARISON_SIZE;

/** Byte offsets in the block. */
export const COUNTERS = {
  previousSite: 0,
  touchedCount: 4,
  logsOperands: 8,
  comparisonCount: 12,
  byteComparisonCount: 16,
  marks,
  logged,
  touched,
  comparisons,
  byteComparisons,
  size: byteComparisons + MAX_BYTE_COMPARISONS * BYTE_COMPARISON_SIZE,
} as const;

export interface Comparison {
  /** The index of its mark. */
  readonly site: number;
  readonly bits: number;
  /** Unsigned. */
  readonly left: bigint;
  readonly right: bigint;
}

/** Asks that a runtime call's contracts count what they do. An interpreted call counts nothing. */
export interface Feedback {
  readonly logsOperands: boolean;
  /** The counters are valid until this returns. */
  take(counters: Counters): void;
}

export class Counters {
  /** How often each edge was taken, up to 255; and from `SITES` on, how close each comparison came. */
  readonly marks: Uint8Array;
  readonly #touched: Uint32Array;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;

  constructor(
    memory: WebAssembly.Memory,
    readonly address: number,
  ) {
    this.#bytes = new Uint8Array(memory.buffer, address, COUNTERS.size);
    this.#view = new DataView(memory.buffer, address, COUNTERS.size);
    this.marks = this.#bytes.subarray(marks, logged);
    this.#touched = new Uint32Array(memory.buffer, address + touched, 2 * SITES);
  }

  /** The indices of the marks that are not zero. */
  get touched(): Uint32Array {
    return this.#touched.subarray(0, this.#word(COUNTERS.touchedCount));
  }

  clear(logsOperands: boolean): void {
    const list = this.touched;
    for (let index = 0; index < list.length; index++) this.marks[list[index] as number] = 0;
    if (logsOperands) this.#bytes.fill(0, logged, touched);
    this.#bytes.fill(0, 0, marks);
    this.#bytes[COUNTERS.logsOperands] = Number(logsOperands);
  }

  /** In the order in which they ran. */
  comparisons(): Comparison[] {
    const all: Comparison[] = [];
    const end = comparisons + this.#word(COUNTERS.comparisonCount) * COMPARISON_SIZE;
    for (let at = comparisons; at < end; at += COMPARISON_SIZE) {
      all.push({
        site: SITES + this.#word(at),
        bits: this.#word(at + 4),
        left: this.#view.getBigUint64(at + 8, true),
        right: this.#view.getBigUint64(at + 16, true),
      });
    }
    return all;
  }

  /** The operands of each call of a function such as `memcmp`. */
  byteComparisons(): [Uint8Array, Uint8Array][] {
    return Array.from({ length: this.#word(COUNTERS.byteComparisonCount) }, (_, index) => {
      const at = byteComparisons + index * BYTE_COMPARISON_SIZE;
      const operand = (start: number): Uint8Array =>
        this.#bytes.slice(start, start + this.#word(at));
      return [operand(at + 4), operand(at + 4 + MAX_COMPARED_BYTES)];
    });
  }

  #word(offset: number): number {
    return this.#view.getUint32(offset, true);
  }
}
