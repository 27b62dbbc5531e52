import { fromText } from '../../base/bytes';
import { I32, type Signature, type WasmModule } from '../../wasm/module';

const NO_MAXIMUM = 2 ** 32 - 1;
const HEAD_WORDS = 5;
const IMPORT_WORDS = 4;

/** As `HostFunc` in `engine/stand-in/src/func.rs` has it. */
function signatureCode({ params, results: [result] }: Signature): number {
  const digit = (type: number | undefined): number =>
    type === undefined ? 0 : type === I32 ? 1 : 2;
  return [...params, result].reduce<number>((code, type) => 3 * code + digit(type), 0);
}

/**
 * What the twin needs to link a contract: the `Description` of `engine/stand-in/src/module.rs`.
 * Its first word, the contract's id, is left for each load to fill in.
 */
export function describe(module: WasmModule, memoryOffset: number): Uint8Array {
  const { imports, memory, types } = module;
  const words = [0, memoryOffset, memory.initial, memory.maximum ?? NO_MAXIMUM, imports.length];
  const names: Uint8Array[] = [];
  let at = 4 * (HEAD_WORDS + IMPORT_WORDS * imports.length);
  for (const entry of imports) {
    const [from, name] = [fromText(entry.module), fromText(entry.name)];
    words.push(signatureCode(types[entry.type] as Signature), at, from.length, name.length);
    names.push(from, name);
    at += from.length + name.length;
  }
  return Buffer.concat([new Uint8Array(Uint32Array.from(words).buffer), ...names]);
}
