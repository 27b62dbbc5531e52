import { InputError } from '../../base/errors';
import { assemble, type Code, Reader, signed, unsigned } from './binary';
import { I32, I64 } from './module';

const UNREACHABLE = 0x00;
const CALL = 0x10;
const BRANCH_TABLE = 0x0e;
const NO_RESULT = 0x40;
const END = 0x0b;

/** The instructions that probes are written in. */
export const op = {
  unreachable: UNREACHABLE,
  nop: 0x01,
  drop: 0x1a,
  block: (...body: Code[]): Code => [0x02, NO_RESULT, body, END],
  loop: (...body: Code[]): Code => [0x03, NO_RESULT, body, END],
  when: (...body: Code[]): Code => [0x04, NO_RESULT, body, END],
  /** Leaves the innermost block, or repeats the innermost loop. */
  branchIf: [0x0d, 0],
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
  getLocal: (index: number): Code => [0x20, unsigned(index)],
  setLocal: (index: number): Code => [0x21, unsigned(index)],
  getGlobal: (index: number): Code => [0x23, unsigned(index)],
  setGlobal: (index: number): Code => [0x24, unsigned(index)],
  i32: (value: number): Code => [0x41, signed(value)],
  i64: (value: number | bigint): Code => [0x42, signed(value)],
  load32: (address: number): Code => [0x41, signed(address), 0x28, 0, 0],
  load64: (address: number): Code => [0x41, signed(address), 0x29, 0, 0],
  store32: (address: Code, value: Code): Code => [address, value, 0x36, 0, 0],
  store64: (address: Code, value: Code): Code => [address, value, 0x37, 0, 0],
  memorySize: [0x3f, 0],
  isZero: 0x45,
  and: 0x71,
  widen: 0xad,
  zero: (type: number): Code => [type === I32 ? 0x41 : 0x42, 0],
} as const;

/** A function body with this many locals of each type, the wide ones first. */
export function body(locals: { i64?: number; i32?: number }, ...code: Code[]): Uint8Array {
  return assemble([2, unsigned(locals.i64 ?? 0), I64, unsigned(locals.i32 ?? 0), I32, code, END]);
}

/** How many LEB128 immediates follow an opcode that pallet-contracts allows. */
function immediateCount(opcode: number): number {
  if (opcode === 0x11 || (opcode >= 0x28 && opcode <= 0x3e)) return 2;
  if (opcode >= 0x02 && opcode <= 0x04) return 1;
  if (opcode === 0x0c || opcode === 0x0d || (opcode >= 0x20 && opcode <= 0x24)) return 1;
  if (opcode >= 0x3f && opcode <= 0x42) return 1;
  if (opcode <= 0xc4 && opcode !== 0x43 && opcode !== 0x44) return 0;
  throw new InputError(`The Wasm has an instruction that contracts may not use: ${opcode}`);
}

const IMMEDIATES = Array.from({ length: 0xc5 }, (_, opcode) =>
  opcode === 0x43 || opcode === 0x44 ? undefined : immediateCount(opcode),
);

/** A `call`, or an `unreachable` if it has no callee. */
export interface Site {
  start: number;
  end: number;
  callee: number | undefined;
}

export interface ScannedBody {
  bytes: Uint8Array;
  /** Where the instructions start, after the locals. */
  start: number;
  sites: Site[];
}

export function scanBody(bytes: Uint8Array): ScannedBody {
  const reader = new Reader(bytes);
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
    let left = IMMEDIATES[opcode] ?? immediateCount(opcode);
    if (opcode === BRANCH_TABLE) left = reader.unsigned() + 1;
    for (; left > 0; left--) reader.unsigned();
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
