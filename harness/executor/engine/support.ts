// The functions that the compiler adds to every contract.

import { type Code, unsigned } from '../../wasm/binary';
import { body, op, OPCODE } from '../../wasm/instructions';
import { I32, I64, type Signature } from '../../wasm/module';
import { FRAME, PAGE_BYTES, STATUS } from './frame';
import { CURRENT_FRAME, type Layout } from './function-compiler';

export interface AddedFunction {
  signature: Signature;
  body: Uint8Array;
}

/** The twin's `engine_host_call`, which is all that a compiled contract imports. */
export const HOST_CALL = { index: 0, signature: { params: [I32, I32], results: [I64] } };

/** wasmi charges one fuel for 64 bytes of new memory. */
const FUEL_PER_PAGE = PAGE_BYTES / 64;
const MEMORY_FILL = [0xfc, 0x0b, 0];

const frame = op.getGlobal(CURRENT_FRAME);
const read = (offset: number): Code => [frame, OPCODE.load64, 0, unsigned(offset)];
const write = (offset: number, value: Code): Code => [
  frame,
  value,
  OPCODE.store64,
  0,
  unsigned(offset),
];

function stop(status: number): AddedFunction {
  const set = [frame, op.i32(status), OPCODE.store32, 0, FRAME.status];
  return { signature: { params: [], results: [] }, body: body({}, set, op.unreachable) };
}

function charge(amount: Code, { support }: Layout): Code {
  return [
    [read(FRAME.fuel), amount, OPCODE.below64, op.when(op.call(support.outOfFuel))],
    write(FRAME.fuel, [read(FRAME.fuel), amount, OPCODE.subtract64]),
  ];
}

/** Takes the offset of the function's flag, and the fuel for translating it. */
function firstCall(layout: Layout): AddedFunction {
  const setFlag = [frame, op.getLocal(0), OPCODE.add32, op.i32(1), OPCODE.storeByte, 0, 0];
  return {
    signature: { params: [I32, I64], results: [] },
    body: body({}, charge(op.getLocal(1), layout), setFlag),
  };
}

/** `memory.grow`. The frame's block has room for the memory at its limit. */
function grow(layout: Layout): AddedFunction {
  const pagesTimes = (factor: number): Code => [
    op.getLocal(0),
    op.widen,
    op.i64(factor),
    OPCODE.multiply64,
  ];
  const oldSize = [op.getLocal(1), OPCODE.narrow];
  const newSize = [op.getLocal(1), pagesTimes(PAGE_BYTES), OPCODE.add64];
  const start = [frame, op.i32(layout.memoryOffset), OPCODE.add32, oldSize, OPCODE.add32];
  return {
    signature: { params: [I32], results: [I32] },
    body: body(
      { i64: 1 },
      [read(FRAME.memorySize), op.setLocal(1)],
      [newSize, read(FRAME.memoryLimit), OPCODE.above64, op.when(op.i32(-1), OPCODE.return)],
      charge(pagesTimes(FUEL_PER_PAGE), layout),
      [start, op.i32(0), pagesTimes(PAGE_BYTES), OPCODE.narrow, MEMORY_FILL],
      write(FRAME.memorySize, newSize),
      [oldSize, op.i32(Math.log2(PAGE_BYTES)), OPCODE.shiftRight32],
    ),
  };
}

/** In the order of their indices. */
export const SUPPORT: Record<keyof Layout['support'], (layout: Layout) => AddedFunction> = {
  outOfFuel: () => stop(STATUS.outOfFuel),
  tooDeep: () => stop(STATUS.tooDeep),
  firstCall,
  grow,
};

/** Takes an import's place. The host function may enter this contract again, in another frame. */
export function importBody(index: number, { params, results: [result] }: Signature): Uint8Array {
  const saved = params.length;
  return body(
    { i32: 1 },
    params.map((type, position) =>
      write(FRAME.arguments + 8 * position, [op.getLocal(position), type === I32 ? op.widen : []]),
    ),
    [frame, op.setLocal(saved)],
    [frame, op.i32(index), op.call(HOST_CALL.index)],
    [op.getLocal(saved), op.setGlobal(CURRENT_FRAME)],
    result === undefined ? op.drop : result === I32 ? OPCODE.narrow : [],
  );
}

/** Takes a frame's address, and calls one of the contract's entry points in it. */
export function entryPoint(index: number): AddedFunction {
  return {
    signature: { params: [I32], results: [] },
    body: body({}, op.getLocal(0), op.setGlobal(CURRENT_FRAME), op.call(index)),
  };
}
