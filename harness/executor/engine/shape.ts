// What valid code must also be, for the compiler to promise wasmi's results.

import { WasmReader } from '../../wasm/binary';
import type { Segment, WasmModule } from '../../wasm/module';
import { Fallback } from './fallback';
import { MAX_ARGUMENTS, PAGE_BYTES } from './frame';

/** By the numbers that the twin knows. */
export const ENTRY_POINTS = ['deploy', 'call'] as const;

/** wasmi allocates a table for each frame, so a huge one may exhaust the runtime's memory. */
const MAX_TABLE_SIZE = 1 << 16;
/** Far above the pallet's limit, and low enough for an address to stay within 32 bits. */
const MAX_PAGES = 1 << 10;

function tableSize({ tables }: WasmModule): number {
  const reader = new WasmReader(tables ?? Uint8Array.of(0));
  if (reader.unsigned() === 0) return 0;
  reader.take(2); // The elements' type, and whether there is a maximum.
  return reader.unsigned();
}

const fit = (segments: Segment<ArrayLike<unknown>>[], size: number): boolean =>
  segments.every(({ offset, content }) => offset >= 0 && offset + content.length <= size);

/** Throws `Fallback` for a module that is unusual in any of the ways that the twin leaves out. */
export function requireUsualShape(module: WasmModule): void {
  const { exports: exported, imports, functions, types, memory } = module;
  const isEntryPoint = (name: string): boolean => {
    const index = exported.find((entry) => entry.name === name)?.index ?? -1;
    const type = types[functions[index - imports.length]?.type ?? -1];
    return type?.params.length === 0 && type.results.length === 0;
  };
  if (exported.length !== ENTRY_POINTS.length || !ENTRY_POINTS.every(isEntryPoint)) {
    throw new Fallback('its exports are unusual');
  }
  const isPlainName = (name: string): boolean => /^\w+$/.test(name);
  const areImportsUsual = imports.every(
    ({ module: from, name, type }) =>
      isPlainName(from) && isPlainName(name) && (types[type]?.params.length ?? 0) <= MAX_ARGUMENTS,
  );
  const pages = Math.max(memory.initial, memory.maximum ?? 0);
  if (
    !areImportsUsual ||
    memory.module !== 'env' ||
    memory.name !== 'memory' ||
    pages > MAX_PAGES
  ) {
    throw new Fallback('its imports are unusual');
  }
  const size = tableSize(module);
  if (size > MAX_TABLE_SIZE) throw new Fallback('its table is huge');
  if (!fit(module.elements, size) || !fit(module.data, memory.initial * PAGE_BYTES)) {
    throw new Fallback('a segment does not fit');
  }
}
