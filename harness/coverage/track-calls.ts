// Wasm code cannot read its own call stack, so a coverage build keeps a copy in memory. Each call
// in the user's source pushes the number of its site before it, and pops that after it.

import { assemble, type Code, signed, unsigned, WasmReader } from '../wasm/binary';
import { body, op, OPCODE, skipImmediates } from '../wasm/instructions';
import { I32, typeIndex, type WasmModule } from '../wasm/module';
import type { CallStackLayout, StackEntry } from './build';
import { STACK_HEADER, STACK_ENTRY } from './call-stack';
import { namedSegments } from './llvm-map';

const MAX_CAPACITY = 2048;
const [STORE_16, SUBTRACT_32, MULTIPLY_32] = [0x3b, 0x6b, 0x6c];

interface Instruction {
  opcode: number;
  /** Its offset in the code section, which is how DWARF refers to it. */
  address: number;
  bytes: Uint8Array;
  callee: number | undefined;
}

function parseBody(bytes: Uint8Array, address: number): { locals: Code; code: Instruction[] } {
  const reader = new WasmReader(bytes);
  reader.vector(() => [reader.unsigned(), reader.byte()]);
  const locals = bytes.subarray(0, reader.offset);
  const code: Instruction[] = [];
  while (!reader.done) {
    const start = reader.offset;
    const opcode = reader.byte();
    const callee = opcode === OPCODE.call ? reader.unsigned() : undefined;
    if (callee === undefined) skipImmediates(reader, opcode);
    const own = bytes.subarray(start, reader.offset);
    code.push({ opcode, address: address + start, bytes: own, callee });
  }
  return { locals, code };
}

/** To keep debug information true, the linker pads each address and index to five bytes. */
function unpadded({ opcode, bytes }: Instruction): Code {
  if (bytes.length < 6 || opcode === OPCODE.const64) return bytes;
  const reader = new WasmReader(bytes.subarray(1));
  if (opcode === OPCODE.const32) return [opcode, signed(reader.signed())];
  const immediates: Code[] = [];
  while (!reader.done) immediates.push(unsigned(reader.unsigned()));
  return [opcode, immediates];
}

/** The functions inside which a frame can end: by a trap, or in a host call. */
function findEnding(importCount: number, bodies: readonly { code: Instruction[] }[]): Set<number> {
  const ending = new Set(Array.from({ length: importCount }, (_, index) => index));
  for (let known = -1; known < ending.size;) {
    known = ending.size;
    bodies.forEach(({ code }, position) => {
      const index = importCount + position;
      if (!ending.has(index) && code.some((each) => mayEnd(each, ending))) ending.add(index);
    });
  }
  return ending;
}

function mayEnd({ opcode, callee }: Instruction, ending: ReadonlySet<number>): boolean {
  if (callee !== undefined) return ending.has(callee);
  return opcode === OPCODE.callIndirect || opcode === OPCODE.unreachable;
}

/** The linker leaves memory for LLVM's tables, which no code reads. The stack takes the largest. */
function findRoom(module: WasmModule): Omit<CallStackLayout, 'sites'> {
  const [{ offset, content } = { offset: 0, content: [] }] = [...namedSegments(module)]
    .filter(([name]) => name.startsWith('__llvm_') && name !== '__llvm_prf_cnts')
    .map(([, segment]) => segment)
    .sort((a, b) => b.content.length - a.content.length);
  const entries = (content.length - STACK_HEADER) / STACK_ENTRY;
  return { at: offset, capacity: Math.min(MAX_CAPACITY, 2 ** Math.floor(Math.log2(entries))) };
}

/**
 * `module` must be as the linker wrote it. `positionsAt` gives the user's functions that are
 * active at an address of its code, the innermost first.
 */
export function trackCalls(
  module: WasmModule,
  positionsAt: (address: number) => StackEntry[],
): { module: WasmModule; stack: CallStackLayout } {
  const { functions, imports } = module;
  const { byteOffset = 0, length = 0 } = functions[0]?.body ?? {};
  const sectionAt = byteOffset - unsigned(length).length - unsigned(functions.length).length;
  const bodies = functions.map((each) => parseBody(each.body, each.body.byteOffset - sectionAt));
  const ending = findEnding(imports.length, bodies);
  const [push, pop] = [imports.length + functions.length, imports.length + functions.length + 1];

  const sites = new Map<string, { id: number; positions: StackEntry[] }>();
  const rewrite = (instruction: Instruction, before: Instruction | undefined): Code => {
    // Such a trap only says that the call before it does not return.
    const followsCall = instruction.opcode === OPCODE.unreachable && before?.callee !== undefined;
    const isSite = mayEnd(instruction, ending) && !followsCall;
    const positions = isSite ? positionsAt(instruction.address) : [];
    if (positions.length === 0) return unpadded(instruction);
    const site = sites.get(positions.join()) ?? { id: sites.size, positions };
    sites.set(positions.join(), site);
    return [op.i32(site.id), op.call(push), unpadded(instruction), op.call(pop)];
  };
  const rewritten = bodies.map(({ locals, code }, position) => ({
    type: functions[position]?.type ?? 0,
    body: assemble([locals, code.map((each, index) => rewrite(each, code[index - 1]))]),
  }));

  const { at, capacity } = findRoom(module);
  const move = (opcode: number): Code => op.store32(op.i32(at), [op.load32(at), op.i32(1), opcode]);
  const slot = [op.load32(at), op.i32(capacity - 1), op.and, op.i32(STACK_ENTRY), MULTIPLY_32];
  const write = [slot, op.getLocal(0), STORE_16, 0, unsigned(at + STACK_HEADER)];
  const tracked = { ...module, types: [...module.types] };
  const typeOf = (params: number[]): number => typeIndex(tracked, { params, results: [] });
  tracked.functions = [
    ...rewritten,
    { type: typeOf([I32]), body: body({}, write, move(OPCODE.add32)) },
    { type: typeOf([]), body: body({}, move(SUBTRACT_32)) },
  ];
  const stack = { at, capacity, sites: [...sites.values()].map(({ positions }) => positions) };
  return { module: tracked, stack };
}
