import { InputError } from '../../base/errors';
import { WasmReader } from '../../wasm/binary';
import { OPCODE, skipImmediates } from '../../wasm/instructions';
import { parseModule } from '../../wasm/module';

export interface CodeFacts {
  readonly integers: readonly bigint[];
  readonly readsBlockNumber: boolean;
}

/** From `i32.eq` to `i64.ge_u`. */
const isComparison = (opcode: number): boolean => opcode >= 0x46 && opcode <= 0x5a;
/** The halves of a constant of 128 bits stand within this many bytes of each other. */
const HALVES_APART = 32;

function constantsOf(body: Uint8Array, found: Set<bigint>): void {
  const reader = new WasmReader(body);
  reader.vector(() => [reader.unsigned(), reader.byte()]);
  let last: { value: bigint; at: number } | undefined;
  while (!reader.done) {
    const opcode = reader.byte();
    if (opcode === OPCODE.const32) {
      const value = reader.signed();
      // Any other is most likely an address in the contract's memory.
      if (isComparison(body[reader.offset] ?? 0)) found.add(BigInt.asUintN(32, value));
    } else if (opcode === OPCODE.const64) {
      const value = BigInt.asUintN(64, reader.signed());
      found.add(value);
      if (last && reader.offset - last.at < HALVES_APART && value > 0n && last.value > 0n) {
        found.add((value << 64n) | last.value).add((last.value << 64n) | value);
      }
      last = { value, at: reader.offset };
    } else skipImmediates(reader, opcode);
  }
}

export function readCodeFacts(code: Uint8Array): CodeFacts {
  try {
    const { functions, imports } = parseModule(code);
    const found = new Set<bigint>();
    for (const { body } of functions) constantsOf(body, found);
    const readsBlockNumber = imports.some(({ name }) => name.endsWith('block_number'));
    return { integers: [...found].filter((value) => value > 4n), readsBlockNumber };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { integers: [], readsBlockNumber: true };
  }
}
