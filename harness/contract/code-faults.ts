// Why pallet-contracts rejects code. It says only `CodeRejected`, and logs the reason on the node.

import type { Address } from '../base/address';
import { InputError } from '../base/errors';
import type { Sandbox } from '../chain/chain';
import { WasmReader, type Code } from '../wasm/binary';
import { body, op, OPCODE, skipImmediates } from '../wasm/instructions';
import { encodeModule, I32, I64, parseModule, readSections } from '../wasm/module';
import type { FunctionImport, WasmModule } from '../wasm/module';
import { dryUpload } from './dry-run';
import { palletLimits, type PalletLimits } from './pallet-errors';

export interface CodeFault {
  /** What the code does or has, such as `It uses floating point`. */
  readonly fact: string;
  readonly hint: string;
}

const AS_CONTRACT = 'Build it with `aa-devnet build` or `cargo contract build`';

function feature(name: string, sinceRust?: string): CodeFault {
  const hint = sinceRust
    ? `Rust ${sinceRust} and later turn that on by default. ${AS_CONTRACT}, on the Rust version that \`aa-devnet doctor\` names.`
    : `${AS_CONTRACT}, without that target feature.`;
  return { fact: `It uses ${name}, which pallet-contracts does not allow`, hint };
}

const BULK_MEMORY = feature('bulk memory instructions', '1.87');
const REFERENCE_TYPES = feature('reference types', '1.82');
const MULTI_VALUE = feature('multiple return values', '1.82');
const SIMD = feature('SIMD instructions');
const FLOATS: CodeFault = {
  fact: 'It uses floating point, which pallet-contracts does not allow',
  hint: 'Use integers or fixed point in place of f32 and f64. A dependency may bring them in, as a JSON parser does.',
};

const NO_SIGN_EXTENSION: CodeFault = {
  fact: 'It uses sign-extension instructions, which this pallet-contracts is too old to allow',
  hint: 'Build it with ink! 4 and cargo-contract 3, which takes them out.',
};

const [F64, F32, V128] = [0x7c, 0x7d, 0x7b];
const DATA_COUNT_SECTION = 12;
const [MISCELLANEOUS_PREFIX, SIMD_PREFIX] = [0xfc, 0xfd];
/** Behind the first prefix, the instructions below this convert floats. */
const MEMORY_INIT = 8;

type Range = readonly [first: number, last: number];
const FLOAT_OPCODES: Range[] = [
  [0x2a, 0x2b], // loads
  [0x38, 0x39], // stores
  [0x43, 0x44], // constants
  [0x5b, 0x66], // comparisons
  [0x8b, 0xa6], // arithmetic
  [0xa8, 0xab], // conversions
  [0xae, 0xbf],
];
const REFERENCE_OPCODES: Range[] = [
  [0x1c, 0x1c], // select with a type
  [0x25, 0x26], // table.get and table.set
  [0xd0, 0xd2], // ref.*
];
const SIGN_EXTENSION: Range = [0xc0, 0xc4];
const TAIL_CALLS: Range[] = [[0x12, 0x13]];

function typeFault(type: number): CodeFault | undefined {
  if (type === I32 || type === I64) return undefined;
  return type === F32 || type === F64 ? FLOATS : type === V128 ? SIMD : REFERENCE_TYPES;
}

function bodyFault(bytes: Uint8Array): CodeFault | undefined {
  const reader = new WasmReader(bytes);
  const locals = reader.vector(() => (reader.unsigned(), reader.byte()));
  const local = locals.map(typeFault).find(Boolean);
  while (!local && !reader.done) {
    const opcode = reader.byte();
    const isIn = (ranges: Range[]): boolean => ranges.some(([a, b]) => a <= opcode && opcode <= b);
    if (isIn(FLOAT_OPCODES)) return FLOATS;
    if (isIn(REFERENCE_OPCODES)) return REFERENCE_TYPES;
    if (isIn(TAIL_CALLS)) return feature('tail calls');
    if (opcode === SIMD_PREFIX) return SIMD;
    if (opcode === MISCELLANEOUS_PREFIX)
      return reader.unsigned() < MEMORY_INIT ? FLOATS : BULK_MEMORY;
    if (opcode !== OPCODE.callIndirect) skipImmediates(reader, opcode);
    // With reference types, the linker pads the table's index to five bytes.
    else if ((reader.unsigned(), reader.byte()) !== 0) return REFERENCE_TYPES;
  }
  return local;
}

/** For a body without any of the faults above. */
function extendsSigns(bytes: Uint8Array): boolean {
  const reader = new WasmReader(bytes);
  reader.vector(() => (reader.unsigned(), reader.byte()));
  while (!reader.done) {
    const opcode = reader.byte();
    if (SIGN_EXTENSION[0] <= opcode && opcode <= SIGN_EXTENSION[1]) return true;
    skipImmediates(reader, opcode);
  }
  return false;
}

function shapeFault(module: WasmModule, { memoryPages }: PalletLimits): CodeFault | undefined {
  const { initial, maximum = initial } = module.memory;
  if (maximum > memoryPages) {
    return {
      fact: `It asks for ${maximum} pages of memory, and the limit is ${memoryPages}`,
      hint: 'Lower --max-memory-pages, and the size of its stack or static data.',
    };
  }
  const names = module.exports.map(({ name }) => name).sort();
  if (names.join() === 'call,deploy') return undefined;
  return {
    fact: `It must export "call" and "deploy" and nothing else, and exports ${names.join(', ') || 'no function'}`,
    hint: `${AS_CONTRACT}, which removes the other exports.`,
  };
}

function readModule(code: Uint8Array, limits: PalletLimits): WasmModule | CodeFault {
  try {
    if (readSections(code).sections.has(DATA_COUNT_SECTION)) return BULK_MEMORY;
    const module = parseModule(code);
    const types = module.types.flatMap(({ params, results }) => [...params, ...results]);
    return (
      module.functions.map((each) => bodyFault(each.body)).find(Boolean) ??
      types.map(typeFault).find(Boolean) ??
      (module.types.some(({ results }) => results.length > 1) ? MULTI_VALUE : undefined) ??
      shapeFault(module, limits) ??
      module
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { fact: error.message, hint: `${AS_CONTRACT}: the output of cargo alone will not do.` };
  }
}

/** A contract that imports these functions, and runs this code. */
function importing(module: WasmModule, imports: FunctionImport[], code: Code): Uint8Array {
  return encodeModule({
    ...module,
    types: [...module.types, { params: [], results: [] }],
    imports,
    functions: [{ type: module.types.length, body: body({}, code) }],
    exports: ['call', 'deploy'].map((name) => ({ name, index: imports.length })),
    globals: { count: 0, entries: new Uint8Array() },
    elements: [],
    data: [],
  });
}

function importFault(missing: readonly FunctionImport[]): CodeFault {
  const hint = 'Use the runtime that it is written for, with --chain-spec, --runtime or --fork.';
  if (missing.some(({ name }) => name.endsWith('call_chain_extension'))) {
    return { fact: 'It calls a chain extension, and this runtime has none', hint };
  }
  const names = missing.map(({ module, name }) => `${module}.${name}`).join(', ');
  return {
    fact: `It imports ${names}, which this runtime does not offer to new code`,
    hint: `Such a function is unknown, unstable or deprecated here, or has another signature. ${hint}`,
  };
}

/** The first reason found for which the chain of this sandbox will not take the code. */
export async function findCodeFault(
  sandbox: Sandbox,
  origin: Address,
  code: Uint8Array,
): Promise<CodeFault | undefined> {
  const limits = palletLimits(sandbox.metadata);
  if (code.length > limits.codeBytes) {
    return {
      fact: `It has ${code.length} bytes, and the limit is ${limits.codeBytes}`,
      hint: 'Build it in release mode, or split it into several contracts.',
    };
  }
  const module = readModule(code, limits);
  if ('fact' in module) return module;
  // Which host functions there are differs between runtimes, so this one is asked about each.
  const rejects = async (imports: FunctionImport[], ...code: Code[]): Promise<boolean> =>
    (await dryUpload(sandbox.copy(), origin, importing(module, imports, code)))?.name ===
    'Contracts.CodeRejected';
  if (await rejects([])) return undefined;
  const missing: FunctionImport[] = [];
  for (const entry of module.imports) if (await rejects([entry])) missing.push(entry);
  if (missing.length > 0) return importFault(missing);
  const isSignExtended = module.functions.some((each) => extendsSigns(each.body));
  return isSignExtended && (await rejects([], op.i32(0), SIGN_EXTENSION[0], op.drop))
    ? NO_SIGN_EXTENSION
    : undefined;
}
