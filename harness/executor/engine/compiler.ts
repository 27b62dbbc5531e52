// Turns a contract into a module that V8 can run inside the twin's memory, at wasmi's own fuel.
// The module has no state but the address of the current frame, so one instance serves all frames.

import { InputError } from '../../base/errors';
import { assemble, WasmReader } from '../../wasm/binary';
import { op, OPCODE } from '../../wasm/instructions';
import {
  encodeModule,
  I32,
  parseModule,
  type Segment,
  type Signature,
  typeIndex,
  type WasmModule,
} from '../../wasm/module';
import { COUNTING, type Counting } from './counting';
import { describe } from './description';
import { effectsOf } from './effects';
import { Fallback } from './fallback';
import { FRAME, PAGE_BYTES } from './frame';
import { costsOf, type FunctionCosts } from './fuel';
import { compileFunction, FIRST_FUNCTION, type Layout } from './function-compiler';
import { requireUsualShape } from './shape';
import { type AddedFunction, entryPoint, HOST_CALL, importBody, SUPPORT } from './support';

export interface CompiledContract {
  /** Imports `env.memory` and `env.host_call`. Its entry points take a frame's address. */
  wasm: Uint8Array;
  description: Uint8Array;
  /** A new frame has zeroes from its globals up to this offset, and then these bytes. */
  initialEnd: number;
  image: Segment<Uint8Array>[];
}

const MUTABLE = 1;
const ALIGNMENT = 16;

function readGlobals({ globals }: WasmModule): { type: number; value: bigint }[] {
  const reader = new WasmReader(globals.entries);
  return Array.from({ length: globals.count }, () => {
    const type = reader.byte();
    reader.take(2); // Whether it is mutable, and the opcode of a constant.
    const value = reader.signed();
    reader.byte();
    return { type, value };
  });
}

/** All data segments as one, which is quicker to copy than many. */
function joinData({ data }: WasmModule): Segment<Uint8Array> {
  const offset = data.reduce((least, each) => Math.min(least, each.offset), data[0]?.offset ?? 0);
  const end = data.reduce((most, each) => Math.max(most, each.offset + each.content.length), 0);
  const content = new Uint8Array(end - offset);
  for (const each of data) content.set(each.content, each.offset - offset);
  return { offset, content };
}

/** `salt` is given for a contract with counters. */
function layOut(module: WasmModule, globals: number[], salt: number | undefined): Layout {
  const functionCount = module.imports.length + module.functions.length;
  const flagsOffset = FRAME.globals + 8 * globals.length;
  const added = [...Object.keys(SUPPORT), ...Object.keys(COUNTING)];
  const indices = Object.fromEntries(
    added.map((name, order) => [name, FIRST_FUNCTION + functionCount + order]),
  ) as Layout['support'] & Counting['functions'];
  return {
    globals,
    flagsOffset,
    memoryOffset: Math.ceil((flagsOffset + functionCount) / ALIGNMENT) * ALIGNMENT,
    effects: effectsOf(module),
    support: indices,
    counting: salt === undefined ? undefined : { salt, functions: indices },
  };
}

function rewrite(
  code: Uint8Array,
  module: WasmModule,
  costs: FunctionCosts[],
  layout: Layout,
  counters: number | undefined,
): Uint8Array {
  const signatureOf = (type: number): Signature => module.types[type] as Signature;
  const functions = [
    ...module.imports.map(({ type }, index) => ({
      type,
      body: importBody(index, signatureOf(type)),
    })),
    ...module.functions.map(({ type, body }, order) => {
      const index = module.imports.length + order;
      const position = body.byteOffset - code.byteOffset;
      const source = { index, signature: signatureOf(type), body, position };
      return {
        type,
        body: compileFunction({ ...source, costs: costs[order] as FunctionCosts }, layout),
      };
    }),
  ];
  const add = ({ signature, body }: AddedFunction): number =>
    FIRST_FUNCTION + functions.push({ type: typeIndex(module, signature), body }) - 1;
  for (const make of Object.values(SUPPORT)) add(make(layout));
  if (counters !== undefined) {
    const place = { address: counters, memoryOffset: layout.memoryOffset };
    for (const make of Object.values(COUNTING)) add(make(place));
  }
  const exports = module.exports.map(({ name, index }) => ({
    name,
    index: add(entryPoint(FIRST_FUNCTION + index)),
  }));
  return encodeModule({
    ...module,
    imports: [{ module: 'env', name: 'host_call', type: typeIndex(module, HOST_CALL.signature) }],
    memory: { module: 'env', name: 'memory', initial: 1, maximum: undefined },
    globals: { count: 1, entries: assemble([I32, MUTABLE, op.i32(0), OPCODE.end]) },
    functions,
    exports,
    elements: module.elements.map(({ offset, content }) => ({
      offset,
      content: content.map((index) => FIRST_FUNCTION + index),
    })),
    data: [],
    name: 'contract',
  });
}

const saltOf = (code: Uint8Array): number =>
  code.reduce((salt, byte) => Math.imul(salt ^ byte, 0x01000193), 0);

/**
 * `counters` is the address of the block to count in, if any.
 * Throws `Fallback` for code that only the interpreter may judge or run.
 */
export function compileContract(code: Uint8Array, counters?: number): CompiledContract {
  const costs = costsOf(code);
  try {
    const module = parseModule(code);
    requireUsualShape(module);
    const globals = readGlobals(module);
    const layout = layOut(
      module,
      globals.map(({ type }) => type),
      counters === undefined ? undefined : saltOf(code),
    );
    const values = BigInt64Array.from(globals, ({ value }) => value);
    const data = joinData(module);
    return {
      wasm: rewrite(code, module, costs, layout, counters),
      description: describe(module, layout.memoryOffset),
      initialEnd: layout.memoryOffset + module.memory.initial * PAGE_BYTES,
      image: [
        { offset: FRAME.globals, content: new Uint8Array(values.buffer) },
        { offset: layout.memoryOffset + data.offset, content: data.content },
      ],
    };
  } catch (error) {
    if (error instanceof InputError) throw new Fallback(error.message);
    throw error;
  }
}
