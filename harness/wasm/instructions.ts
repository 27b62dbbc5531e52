import { InputError } from '../base/errors';
import { assemble, type Code, WasmReader, signed, unsigned } from './binary';
import { I32, I64 } from './module';

export const OPCODE = {
  unreachable: 0x00,
  nop: 0x01,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  branchIf: 0x0d,
  branchTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  callIndirect: 0x11,
  drop: 0x1a,
  getLocal: 0x20,
  setLocal: 0x21,
  teeLocal: 0x22,
  getGlobal: 0x23,
  setGlobal: 0x24,
  load32: 0x28,
  load64: 0x29,
  loadByte: 0x2d,
  store32: 0x36,
  store64: 0x37,
  storeByte: 0x3a,
  memorySize: 0x3f,
  memoryGrow: 0x40,
  const32: 0x41,
  const64: 0x42,
  isZero: 0x45,
  // Comparisons, the shift and widening take their operands as unsigned.
  above32: 0x4b,
  below64: 0x54,
  above64: 0x56,
  add32: 0x6a,
  and32: 0x71,
  shiftRight32: 0x76,
  add64: 0x7c,
  subtract64: 0x7d,
  multiply64: 0x7e,
  narrow: 0xa7,
  widen: 0xad,
  /** The type of a block. */
  noResult: 0x40,
} as const;

const { unreachable: UNREACHABLE, call: CALL, noResult: NO_RESULT, end: END } = OPCODE;

/** The instructions that probes and the compiler's own functions are written in. */
export const op = {
  unreachable: UNREACHABLE,
  nop: OPCODE.nop,
  drop: OPCODE.drop,
  block: (...body: Code[]): Code => [OPCODE.block, NO_RESULT, body, END],
  loop: (...body: Code[]): Code => [OPCODE.loop, NO_RESULT, body, END],
  when: (...body: Code[]): Code => [OPCODE.if, NO_RESULT, body, END],
  /** Leaves the innermost block, or repeats the innermost loop. */
  branchIf: [OPCODE.branchIf, 0],
  call: (index: number): Code => [CALL, unsigned(index)],
  /** A call of one of the first 128 functions that is a byte longer than it need be. */
  paddedCall: (index: number): Code => [CALL, index | 128, 0],
  /** A call that has the same length whatever it calls. */
  wideCall: (index: number): Code => [
    CALL,
    (index % 128) | 128,
    ((index >> 7) % 128) | 128,
    index >> 14,
  ],
  getLocal: (index: number): Code => [OPCODE.getLocal, unsigned(index)],
  setLocal: (index: number): Code => [OPCODE.setLocal, unsigned(index)],
  getGlobal: (index: number): Code => [OPCODE.getGlobal, unsigned(index)],
  setGlobal: (index: number): Code => [OPCODE.setGlobal, unsigned(index)],
  i32: (value: number): Code => [OPCODE.const32, signed(value)],
  i64: (value: number | bigint): Code => [OPCODE.const64, signed(value)],
  load32: (address: number): Code => [OPCODE.const32, signed(address), OPCODE.load32, 0, 0],
  load64: (address: number): Code => [OPCODE.const32, signed(address), OPCODE.load64, 0, 0],
  store32: (address: Code, value: Code): Code => [address, value, OPCODE.store32, 0, 0],
  store64: (address: Code, value: Code): Code => [address, value, OPCODE.store64, 0, 0],
  memorySize: [OPCODE.memorySize, 0],
  isZero: OPCODE.isZero,
  and: OPCODE.and32,
  widen: OPCODE.widen,
  zero: (type: number): Code => [type === I32 ? OPCODE.const32 : OPCODE.const64, 0],
} as const;

/** A function body with this many locals of each type, the wide ones first. */
export function body(locals: { i64?: number; i32?: number }, ...code: Code[]): Uint8Array {
  return assemble([2, unsigned(locals.i64 ?? 0), I64, unsigned(locals.i32 ?? 0), I32, code, END]);
}

/** How many LEB128 immediates follow an opcode that pallet-contracts allows. */
function immediateCount(opcode: number): number {
  if (opcode === 0x11 || (opcode >= 0x28 && opcode <= 0x3e)) return 2;
  if (opcode === CALL || (opcode >= 0x02 && opcode <= 0x04)) return 1;
  if (opcode === 0x0c || opcode === 0x0d || (opcode >= 0x20 && opcode <= 0x24)) return 1;
  if (opcode >= 0x3f && opcode <= 0x42) return 1;
  if (opcode <= 0xc4 && opcode !== 0x43 && opcode !== 0x44) return 0;
  throw new InputError(`The Wasm has an instruction that contracts may not use: ${opcode}`);
}

const IMMEDIATES = Array.from({ length: 0xc5 }, (_, opcode) =>
  opcode === 0x43 || opcode === 0x44 ? undefined : immediateCount(opcode),
);

/** Reads past what follows an opcode. */
export function skipImmediates(reader: WasmReader, opcode: number): void {
  let left = IMMEDIATES[opcode] ?? immediateCount(opcode);
  if (opcode === OPCODE.branchTable) left = reader.unsigned() + 1;
  for (; left > 0; left--) reader.unsigned();
}

/** A `call`, or an `unreachable` if it has no callee. */
export interface CallSite {
  start: number;
  end: number;
  callee: number | undefined;
}

export interface ScannedBody {
  bytes: Uint8Array;
  /** Where the instructions start, after the locals. */
  start: number;
  sites: CallSite[];
}

export function scanBody(bytes: Uint8Array): ScannedBody {
  const reader = new WasmReader(bytes);
  reader.vector(() => [reader.unsigned(), reader.byte()]);
  const scanned: ScannedBody = { bytes, start: reader.offset, sites: [] };
  while (!reader.done) {
    const start = reader.offset;
    const opcode = reader.byte();
    if (opcode === CALL || opcode === UNREACHABLE) {
      const callee = opcode === CALL ? reader.unsigned() : undefined;
      scanned.sites.push({ start, end: reader.offset, callee });
      continue;
    }
    skipImmediates(reader, opcode);
  }
  return scanned;
}

/**
 * Replaces each call, and puts `beforeTrap` before each `unreachable`. A body that would shrink is
 * padded, since the pallet charges for translating each of its bytes.
 */
export function rewriteBody(
  { bytes, start, sites }: ScannedBody,
  replaceCall: (callee: number) => Code,
  beforeTrap: Code = [],
): Uint8Array {
  const parts: Code[] = [];
  let copied = start;
  for (const site of sites) {
    const { callee } = site;
    const replacement = callee === undefined ? [beforeTrap, UNREACHABLE] : replaceCall(callee);
    parts.push(bytes.subarray(copied, site.start), replacement);
    copied = site.end;
  }
  const code = assemble([parts, bytes.subarray(copied)]);
  const padding = new Uint8Array(Math.max(0, bytes.length - start - code.length)).fill(op.nop);
  return assemble([bytes.subarray(0, start), padding, code]);
}
