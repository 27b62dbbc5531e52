import { createHash } from 'node:crypto';
import { inflateSync } from 'node:zlib';
import { toText } from '../base/bytes';
import { InputError } from '../base/errors';
import { WasmReader } from '../wasm/binary';
import type { Segment, WasmModule } from '../wasm/module';
import type { Span } from './data';

// Reads what `-Cinstrument-coverage` leaves in a module: LLVM's coverage mapping, version 7.

/** A count, as a sum of the module's counters: pairs of a counter's index and its factor. */
export type Count = [counter: number, factor: number][];

export interface MappedFunction {
  /** The mangled symbol. */
  symbol: string;
  /** As the compiler was given it: absolute, or relative to the workspace. */
  file: string;
  /** How often it was called. */
  entry: Count;
  regions: [Span, Count][];
  branches: [Span, whenTrue: Count, whenFalse: Count][];
}

export interface CoverageMap {
  /** Where the 64-bit counters lie in memory. */
  counters: { at: number; count: number };
  functions: MappedFunction[];
}

export const COUNTER_SIZE = 8;

/** As stored: one less than its name. */
const FORMAT_VERSION = 6;
const DATA_RECORD = { size: 48, name: 0, counterOffset: 16 };
const FUNCTION_RECORD = { name: 0, dataSize: 8, files: 20, data: 28 };
const NAME_PARTS = { functions: 1, data: 9 };
const TAG = { zero: 0, counter: 1, subtract: 2, add: 3 };
const REGION_KIND = { code: 0, branch: 4 };

const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const aligned = (offset: number): number => Math.ceil(offset / 8) * 8;
/** LLVM refers to names, and to lists of files, by the first half of their MD5. */
export const referenceTo = (data: Uint8Array | string): bigint =>
  createHash('md5').update(data).digest().readBigUInt64LE();

/** By index, the names in one part of the module's name section. */
export function namesIn(module: WasmModule, part: keyof typeof NAME_PARTS): Map<number, string> {
  const reader = new WasmReader(module.custom.get('name') ?? new Uint8Array());
  while (!reader.done) {
    const [id, names] = [reader.byte(), new WasmReader(reader.sized())];
    if (id === NAME_PARTS[part])
      return new Map(names.vector(() => [names.unsigned(), names.name()]));
  }
  return new Map();
}

/** The module's data segments, by the names that the linker gave them. */
export function namedSegments(module: WasmModule): Map<string, Segment<Uint8Array>> {
  const names = namesIn(module, 'data');
  return new Map(module.data.map((segment, index) => [names.get(index) ?? '', segment]));
}

function readPacked(reader: WasmReader): Uint8Array {
  const [plainLength, packedLength] = [reader.unsigned(), reader.unsigned()];
  return packedLength > 0 ? inflateSync(reader.take(packedLength)) : reader.take(plainLength);
}

function readSymbols(bytes: Uint8Array): Map<bigint, string> {
  const symbols: string[] = [];
  for (const reader = new WasmReader(bytes); !reader.done;) {
    if (bytes[reader.offset] === 0) reader.byte();
    else symbols.push(...toText(readPacked(reader)).split('\x01'));
  }
  return new Map(symbols.map((symbol) => [referenceTo(symbol), symbol]));
}

function readFileLists(bytes: Uint8Array): Map<bigint, string[]> {
  const lists = new Map<bigint, string[]>();
  const view = viewOf(bytes);
  for (let offset = 0; offset + 16 <= bytes.length;) {
    const version = view.getUint32(offset + 12, true);
    if (version !== FORMAT_VERSION) {
      throw new InputError(`Expected LLVM's coverage format 7, found ${version + 1}`);
    }
    const list = bytes.subarray(offset + 16, offset + 16 + view.getUint32(offset + 4, true));
    const reader = new WasmReader(list);
    const [length, names] = [reader.unsigned(), new WasmReader(readPacked(reader))];
    const files = Array.from({ length }, () => names.name());
    lists.set(referenceTo(list), files);
    offset = aligned(offset + 16 + list.length);
  }
  return lists;
}

/** For each function that was compiled, the index of its first counter. */
function readFirstCounters(records: Segment<Uint8Array>, countersAt: number): Map<bigint, number> {
  const view = viewOf(records.content);
  const firsts = new Map<bigint, number>();
  for (let at = 0; at + DATA_RECORD.size <= view.byteLength; at += DATA_RECORD.size) {
    const address = records.offset + at + view.getInt32(at + DATA_RECORD.counterOffset, true);
    firsts.set(
      view.getBigUint64(at + DATA_RECORD.name, true),
      (address - countersAt) / COUNTER_SIZE,
    );
  }
  return firsts;
}

export function combineCounts(left: Count, right: Count, sign: 1 | -1): Count {
  const factors = new Map(left);
  for (const [counter, factor] of right) {
    factors.set(counter, (factors.get(counter) ?? 0) + sign * factor);
  }
  return [...factors].filter(([, factor]) => factor !== 0);
}

/** A function that was never compiled has no `firstCounter`, and counts nothing. */
function readRegions(
  reader: WasmReader,
  files: string[],
  firstCounter: number | undefined,
): Omit<MappedFunction, 'symbol'> {
  const fileIds = reader.vector(() => reader.unsigned());
  const expressions = reader.vector(() => [reader.unsigned(), reader.unsigned()] as const);
  const known = new Map<number, Count>();
  const toCount = (encoded: number): Count => {
    const [tag, id] = [encoded & 3, encoded >> 2];
    if (tag === TAG.zero || firstCounter === undefined) return [];
    if (tag === TAG.counter) return [[firstCounter + id, 1]];
    const [left, right] = expressions[id] ?? [0, 0];
    const count =
      known.get(encoded) ?? combineCounts(toCount(left), toCount(right), tag === TAG.add ? 1 : -1);
    known.set(encoded, count);
    return count;
  };

  // rustc puts all of a function's regions in one file.
  const file = files[fileIds[0] ?? 0] ?? '';
  // It gives the first counter to the start of the function.
  const entry = toCount(TAG.counter);
  const mapped: Omit<MappedFunction, 'symbol'> = { file, entry, regions: [], branches: [] };
  let line = 0;
  reader.vector(() => {
    const header = reader.unsigned();
    const kind = (header & 3) === TAG.zero ? header >> 3 : REGION_KIND.code;
    const sides = kind === REGION_KIND.branch ? [reader.unsigned(), reader.unsigned()] : undefined;
    line += reader.unsigned();
    const span = `${line}:${reader.unsigned()}-${line + reader.unsigned()}:${reader.unsigned()}`;
    if (sides) mapped.branches.push([span, toCount(sides[0] ?? 0), toCount(sides[1] ?? 0)]);
    else if (kind === REGION_KIND.code) mapped.regions.push([span, toCount(header)]);
  });
  return mapped;
}

export function readCoverageMap(module: WasmModule): CoverageMap {
  const segments = namedSegments(module);
  const segment = (name: string): Segment<Uint8Array> => {
    const found = segments.get(name);
    if (found) return found;
    throw new InputError(`The compiler left no ${name} in the coverage build`);
  };
  const counters = segment('__llvm_prf_cnts');
  const firstCounters = readFirstCounters(segment('__llvm_prf_data'), counters.offset);
  const symbols = readSymbols(segment('__llvm_prf_names').content);
  const fileLists = readFileLists(segment('__llvm_covmap').content);

  const records = segment('__llvm_covfun').content;
  const view = viewOf(records);
  const functions = new Map<bigint, MappedFunction>();
  for (let at = 0; at + FUNCTION_RECORD.data <= records.length;) {
    const name = view.getBigUint64(at + FUNCTION_RECORD.name, true);
    const files = fileLists.get(view.getBigUint64(at + FUNCTION_RECORD.files, true)) ?? [];
    const end = at + FUNCTION_RECORD.data + view.getUint32(at + FUNCTION_RECORD.dataSize, true);
    const reader = new WasmReader(records.subarray(at + FUNCTION_RECORD.data, end));
    const mapped = readRegions(reader, files, firstCounters.get(name));
    // A crate that never uses its own function lists it too, with nothing to count.
    const counts = mapped.regions.some(([, count]) => count.length > 0);
    if (counts || !functions.has(name)) {
      functions.set(name, { symbol: symbols.get(name) ?? '', ...mapped });
    }
    at = aligned(end);
  }
  const count = counters.content.length / COUNTER_SIZE;
  return { counters: { at: counters.offset, count }, functions: [...functions.values()] };
}
