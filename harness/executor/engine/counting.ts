// The functions that the compiler adds to a contract with counters, and where it calls them.

import { type Code, unsigned, WasmReader } from '../../wasm/binary';
import { body, op, OPCODE, skipImmediates } from '../../wasm/instructions';
import { I32, I64, type Signature } from '../../wasm/module';
import {
  BYTE_COMPARISON_SIZE,
  COMPARISON_SIZE,
  COUNTERS,
  EQUAL,
  MAX_BYTE_COMPARISONS,
  MAX_COMPARED_BYTES,
  MAX_COMPARISONS,
  MAX_LOGGED_PER_SITE,
  SITES,
} from './counters';
import { FRAME } from './frame';

export interface Counting {
  /** Keeps the sites of one contract apart from those of another. */
  salt: number;
  /** The indices of the added functions. */
  functions: Record<keyof typeof COUNTING, number>;
}

interface Place {
  /** Of the counters. */
  address: number;
  /** Of the contract's memory in its frame. */
  memoryOffset: number;
}

const [SELECT, EQUAL_32, BELOW_32, EQUAL_64] = [0x1b, 0x46, 0x49, 0x51];
const [SUBTRACT_32, MULTIPLY_32, XOR_32, LEADING_ZEROS_64, XOR_64] = [0x6b, 0x6c, 0x73, 0x79, 0x85];
const MEMORY_COPY = [0xfc, 0x0a, 0, 0];
/** Up to this distance, each step closer raises a comparison's mark. Beyond it, each halving does. */
const NEAR = 64;

const { getLocal: get, setLocal: set, i32 } = op;
const at = (opcode: number, offset: number): Code => [opcode, 0, unsigned(offset)];
const returnIf = (...condition: Code[]): Code => [condition, op.when(OPCODE.return)];
const plusOne = (value: Code): Code => [value, i32(1), OPCODE.add32];

/** Leaves the mark of local `slot` in local `mark`, and lists the slot if this is its first use. */
function touch({ address }: Place, slot: number, mark: number): Code {
  const count = op.load32(address + COUNTERS.touchedCount);
  return [
    [get(slot), at(OPCODE.loadByte, address + COUNTERS.marks), set(mark), get(mark), op.isZero],
    op.when(
      [count, i32(4), MULTIPLY_32, get(slot), at(OPCODE.store32, address + COUNTERS.touched)],
      op.store32(i32(address + COUNTERS.touchedCount), plusOne(count)),
    ),
  ];
}

/** Takes a site. An edge is the pair of that and the one before. */
function edge(place: Place): Uint8Array {
  const [site, slot, mark] = [0, 1, 2];
  const previous = place.address + COUNTERS.previousSite;
  return body(
    { i32: 2 },
    [op.load32(previous), get(site), XOR_32, set(slot)],
    op.store32(i32(previous), [get(site), i32(1), OPCODE.shiftRight32]),
    touch(place, slot, mark),
    returnIf(get(mark), i32(255), EQUAL_32),
    [get(slot), plusOne(get(mark)), at(OPCODE.storeByte, place.address + COUNTERS.marks)],
  );
}

/** Takes two operands, a site and their width. `closeness` gives its mark if they differ. */
function comparison(place: Place, closeness: (distance: number) => Code): Uint8Array {
  const { address } = place;
  const [left, right, site, bits, distance, slot, mark, next] = [0, 1, 2, 3, 4, 5, 6, 7];
  const count = op.load32(address + COUNTERS.comparisonCount);
  const logged = [get(site), at(OPCODE.loadByte, address + COUNTERS.logged)];
  const log = (local: number, store: number, offset: number): Code => [
    [count, i32(COMPARISON_SIZE), MULTIPLY_32, get(local)],
    at(store, address + COUNTERS.comparisons + offset),
  ];
  return body(
    { i64: 1, i32: 3 },
    [get(left), get(right), OPCODE.subtract64, get(right), get(left), OPCODE.subtract64],
    [get(left), get(right), OPCODE.above64, SELECT, set(distance)],
    [i32(EQUAL), closeness(distance), get(left), get(right), EQUAL_64, SELECT, set(next)],
    [get(site), i32(SITES), OPCODE.add32, set(slot), touch(place, slot, mark)],
    [get(next), get(mark), OPCODE.above32],
    op.when(get(slot), get(next), at(OPCODE.storeByte, address + COUNTERS.marks)),
    returnIf(op.load32(address + COUNTERS.logsOperands), op.isZero),
    returnIf(count, i32(MAX_COMPARISONS), EQUAL_32),
    returnIf(logged, i32(MAX_LOGGED_PER_SITE), EQUAL_32),
    [get(site), plusOne(logged), at(OPCODE.storeByte, address + COUNTERS.logged)],
    [log(site, OPCODE.store32, 0), log(bits, OPCODE.store32, 4)],
    [log(left, OPCODE.store64, 8), log(right, OPCODE.store64, 16)],
    op.store32(i32(address + COUNTERS.comparisonCount), plusOne(count)),
  );
}

const byDistance = (distance: number): Code => [
  [i32(EQUAL), get(distance), OPCODE.narrow, SUBTRACT_32],
  plusOne([get(distance), LEADING_ZEROS_64, OPCODE.narrow]),
  [get(distance), op.i64(NEAR), OPCODE.below64, SELECT],
];

/** Takes two addresses in the contract's memory, a length and the frame. */
function bytes({ address, memoryOffset }: Place): Uint8Array {
  const [left, right, length, frame, entry] = [0, 1, 2, 3, 4];
  const count = op.load32(address + COUNTERS.byteComparisonCount);
  const isOutside = (start: number): Code => [
    [get(start), op.widen, get(length), op.widen, OPCODE.add64],
    [get(frame), at(OPCODE.load64, FRAME.memorySize), OPCODE.above64],
  ];
  const copy = (start: number, offset: number): Code => [
    [get(entry), i32(offset), OPCODE.add32],
    [get(start), get(frame), OPCODE.add32, i32(memoryOffset), OPCODE.add32],
    [get(length), MEMORY_COPY],
  ];
  return body(
    { i32: 1 },
    returnIf(op.load32(address + COUNTERS.logsOperands), op.isZero),
    returnIf(count, i32(MAX_BYTE_COMPARISONS), EQUAL_32),
    [get(length), i32(MAX_COMPARED_BYTES), get(length), i32(MAX_COMPARED_BYTES), BELOW_32],
    [SELECT, set(length), returnIf(isOutside(left)), returnIf(isOutside(right))],
    [count, i32(BYTE_COMPARISON_SIZE), MULTIPLY_32],
    [i32(address + COUNTERS.byteComparisons), OPCODE.add32, set(entry)],
    op.store32(get(entry), get(length)),
    [copy(left, 4), copy(right, 4 + MAX_COMPARED_BYTES)],
    op.store32(i32(address + COUNTERS.byteComparisonCount), plusOne(count)),
  );
}

const taking = (...params: number[]): Signature => ({ params, results: [] });

/** In the order of their indices. */
export const COUNTING = {
  edge: (place: Place) => ({ signature: taking(I32), body: edge(place) }),
  compare: (place: Place) => ({
    signature: taking(I64, I64, I32, I32),
    body: comparison(place, byDistance),
  }),
  // Most of these are plain arithmetic, in which coming closer means nothing.
  combine: (place: Place) => ({
    signature: taking(I64, I64, I32, I32),
    body: comparison(place, () => i32(1)),
  }),
  bytes: (place: Place) => ({ signature: taking(I32, I32, I32, I32), body: bytes(place) }),
};

export interface Operands {
  bits: 32 | 64;
  /** With one, the other is zero. */
  count: 1 | 2;
  counter: 'compare' | 'combine';
}

/** What an instruction compares. Integers of 128 bits are compared by `xor` and `sub` of halves. */
export function operandsOf(opcode: number): Operands | undefined {
  if (opcode === OPCODE.isZero || opcode === OPCODE.branchTable)
    return { bits: 32, count: 1, counter: 'compare' };
  if (opcode === EQUAL_64 - 1) return { bits: 64, count: 1, counter: 'compare' };
  if (opcode >= EQUAL_32 && opcode < EQUAL_64 + 10)
    return { bits: opcode < EQUAL_64 ? 32 : 64, count: 2, counter: 'compare' };
  if (opcode === XOR_32) return { bits: 32, count: 2, counter: 'combine' };
  const isWide = opcode === XOR_64 || opcode === OPCODE.subtract64;
  return isWide ? { bits: 64, count: 2, counter: 'combine' } : undefined;
}

/** Whether control can reach the instruction after this one in more than one way, or not at all. */
export function startsBlock(opcode: number): boolean {
  return (opcode >= OPCODE.loop && opcode <= OPCODE.end) || opcode === OPCODE.branchIf;
}

export function siteOf({ salt }: Counting, position: number): number {
  const mixed = Math.imul(position ^ salt, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 16;
}

/**
 * Recognises the likes of `memcmp` and `memcpy`, which have no names in a contract: loops over three
 * arguments that call nothing and have only small constants. Their branches tell only of lengths.
 */
export function memoryRoutineOf(
  { params, results }: Signature,
  code: Uint8Array,
): 'compares' | 'writes' | undefined {
  const types = [...params, ...results];
  if (params.length !== 3 || types.length !== 4 || types.includes(I64)) return undefined;
  const reader = new WasmReader(code);
  reader.vector(() => [reader.unsigned(), reader.byte()]);
  let [loops, writes, byteLoads] = [false, false, 0];
  while (!reader.done) {
    const opcode = reader.byte();
    if (opcode === OPCODE.call || opcode === OPCODE.callIndirect) return undefined;
    if (opcode === OPCODE.const64) return undefined;
    loops ||= opcode === OPCODE.loop;
    writes ||= opcode >= OPCODE.store32 && opcode < OPCODE.memorySize;
    if (opcode === OPCODE.loadByte) byteLoads++;
    if (opcode !== OPCODE.const32) skipImmediates(reader, opcode);
    else if (Math.abs(Number(reader.signed())) > 32) return undefined;
  }
  if (!loops) return undefined;
  return writes ? 'writes' : byteLoads === 2 ? 'compares' : undefined;
}
