import { equalBytes } from '../base/bytes';
import { InputError } from '../base/errors';
import { assemble, type Code, name, WasmReader, signed, sized, unsigned, vector } from './binary';

export const I32 = 0x7f;
export const I64 = 0x7e;

export interface Signature {
  params: number[];
  results: number[];
}

export interface FunctionImport {
  module: string;
  name: string;
  type: number;
}

/** Sizes are in pages of 64 KiB. */
export interface MemoryImport {
  module: string;
  name: string;
  initial: number;
  maximum: number | undefined;
}

export interface WasmFunction {
  type: number;
  /** Locals and instructions. */
  body: Uint8Array;
}

export interface Segment<Content> {
  offset: number;
  content: Content;
}

/** A module of the shape that pallet-contracts accepts: one imported memory, no other state. */
export interface WasmModule {
  types: Signature[];
  imports: FunctionImport[];
  memory: MemoryImport;
  /** Their indices follow those of the imports. */
  functions: WasmFunction[];
  tables: Uint8Array | undefined;
  globals: { count: number; entries: Uint8Array };
  /** Exported functions. Other exports are dropped. */
  exports: { name: string; index: number }[];
  elements: Segment<number[]>[];
  data: Segment<Uint8Array>[];
  /** Read, but never written. */
  custom: Map<string, Uint8Array>;
  /** What profiles call the module. Written, but never read. */
  name?: string;
}

const HEADER = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);
const SECTION = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  global: 6,
  export: 7,
  start: 8,
  element: 9,
  code: 10,
  data: 11,
} as const;
const KIND = { function: 0, memory: 2 } as const;
/** A part of the name section. */
const MODULE_NAME = 0;
const FUNCTION_TYPE = 0x60;
const I32_CONST = 0x41;
const END = 0x0b;

function unsupported(what: string): never {
  throw new InputError(`This is not a pallet-contracts Wasm module: it has ${what}`);
}

function readSegment<Content>(reader: WasmReader, readContent: () => Content): Segment<Content> {
  if (reader.unsigned() !== 0 || reader.byte() !== I32_CONST) unsupported('a passive segment');
  const offset = Number(reader.signed());
  if (reader.byte() !== END) unsupported('a computed segment offset');
  return { offset, content: readContent() };
}

function readImports(reader: WasmReader): Pick<WasmModule, 'imports' | 'memory'> {
  const imports: FunctionImport[] = [];
  let memory: MemoryImport | undefined;
  reader.vector(() => {
    const id = { module: reader.name(), name: reader.name() };
    const kind = reader.byte();
    if (kind === KIND.function) return imports.push({ ...id, type: reader.unsigned() });
    if (kind !== KIND.memory) unsupported('an imported table or global');
    const bounded = reader.byte() === 1;
    memory = {
      ...id,
      initial: reader.unsigned(),
      maximum: bounded ? reader.unsigned() : undefined,
    };
  });
  return { imports, memory: memory ?? unsupported('no imported memory') };
}

export function readSections(wasm: Uint8Array): {
  sections: Map<number, Uint8Array>;
  custom: WasmModule['custom'];
} {
  if (!equalBytes(wasm.subarray(0, HEADER.length), HEADER)) unsupported('no Wasm header');
  const file = new WasmReader(wasm.subarray(HEADER.length));
  const sections = new Map<number, Uint8Array>();
  const custom = new Map<string, Uint8Array>();
  while (!file.done) {
    const id = file.byte();
    const content = new WasmReader(file.sized());
    if (id === SECTION.custom) custom.set(content.name(), content.rest());
    else sections.set(id, content.source);
  }
  return { sections, custom };
}

/** Where the last data segment of any module goes. */
export function lastDataOffset(wasm: Uint8Array): number | undefined {
  const reader = new WasmReader(readSections(wasm).sections.get(SECTION.data) ?? Uint8Array.of(0));
  return reader.vector(() => readSegment(reader, () => reader.sized())).at(-1)?.offset;
}

export function parseModule(wasm: Uint8Array): WasmModule {
  const { sections, custom } = readSections(wasm);
  if (sections.has(SECTION.start)) unsupported('a start function');

  const open = (id: number): WasmReader => new WasmReader(sections.get(id) ?? Uint8Array.of(0));
  const list = <Item>(id: number, readItem: (reader: WasmReader) => Item): Item[] => {
    const reader = open(id);
    return reader.vector(() => readItem(reader));
  };
  const bodies = list(SECTION.code, (reader) => reader.sized());
  const globals = open(SECTION.global);
  return {
    types: list(SECTION.type, (reader) => {
      if (reader.byte() !== FUNCTION_TYPE) unsupported('a type that is not a function');
      return { params: [...reader.sized()], results: [...reader.sized()] };
    }),
    ...readImports(open(SECTION.import)),
    functions: list(SECTION.function, (reader) => reader.unsigned()).map((type, index) => ({
      type,
      body: bodies[index] ?? unsupported('a function without a body'),
    })),
    tables: sections.get(SECTION.table),
    globals: { count: globals.unsigned(), entries: globals.rest() },
    exports: list(SECTION.export, (reader) => ({
      name: reader.name(),
      kind: reader.byte(),
      index: reader.unsigned(),
    })).flatMap(({ kind, ...entry }) => (kind === KIND.function ? [entry] : [])),
    elements: list(SECTION.element, (reader) =>
      readSegment(reader, () => reader.vector(() => reader.unsigned())),
    ),
    data: list(SECTION.data, (reader) => readSegment(reader, () => reader.sized())),
    custom,
  };
}

export function encodeModule(module: WasmModule): Uint8Array {
  const section = (id: number, items: Code[]): Code =>
    items.length === 0 ? [] : [id, sized(vector(items))];
  const at = (offset: number): Code => [0, I32_CONST, signed(offset), END];
  const { memory, globals } = module;
  const limits =
    memory.maximum === undefined
      ? [0, unsigned(memory.initial)]
      : [1, unsigned(memory.initial), unsigned(memory.maximum)];
  return assemble([
    HEADER,
    section(
      SECTION.type,
      module.types.map(({ params, results }) => [FUNCTION_TYPE, sized(params), sized(results)]),
    ),
    section(SECTION.import, [
      ...module.imports.map((entry) => [
        name(entry.module),
        name(entry.name),
        KIND.function,
        unsigned(entry.type),
      ]),
      [name(memory.module), name(memory.name), KIND.memory, limits],
    ]),
    section(
      SECTION.function,
      module.functions.map(({ type }) => unsigned(type)),
    ),
    module.tables ? [SECTION.table, sized(module.tables)] : [],
    globals.count > 0 ? [SECTION.global, sized([unsigned(globals.count), globals.entries])] : [],
    section(
      SECTION.export,
      module.exports.map((entry) => [name(entry.name), KIND.function, unsigned(entry.index)]),
    ),
    section(
      SECTION.element,
      module.elements.map(({ offset, content }) => [at(offset), vector(content.map(unsigned))]),
    ),
    section(
      SECTION.code,
      module.functions.map(({ body }) => sized(body)),
    ),
    section(
      SECTION.data,
      module.data.map(({ offset, content }) => [at(offset), sized(content)]),
    ),
    module.name
      ? [SECTION.custom, sized([name('name'), MODULE_NAME, sized(name(module.name))])]
      : [],
  ]);
}

/** The index of a signature, which is added if the module lacks it. */
export function typeIndex(module: WasmModule, signature: Signature): number {
  const key = ({ params, results }: Signature): string => `${params.join()}>${results.join()}`;
  const index = module.types.findIndex((type) => key(type) === key(signature));
  return index >= 0 ? index : module.types.push(signature) - 1;
}
