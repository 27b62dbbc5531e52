import { readFileSync } from 'node:fs';
import { lazy } from '../../base/lazy';
import { packageFile } from '../../base/package-files';
import { unpackRuntime } from '../runtime-code';
import { Fallback } from './fallback';
import { FUEL_FILE } from './files';

/** What wasmi's translator makes of one function. */
export interface FunctionCosts {
  /** The fuel that each call is charged first. */
  entry: number;
  /** The fuel of each `loop`, `if` and `else` that has any, by the instruction's place in the code. */
  blocks: Map<number, number>;
  /** Its share of wasmi's stack. */
  registers: number;
}

interface Exports {
  reserve(length: number): number;
  translate(code: number, length: number): number;
  memory: WebAssembly.Memory;
}

/** Follows the hooks of `scripts/wasmi-hooks.ts`. */
class Report {
  readonly functions: FunctionCosts[] = [];
  position = 0;
  /** Of the function that is being translated. The first is its entry's, and has no position. */
  charges: number[] = [];
  amountCount = 0;
  isInDoubt = false;
}

let report = new Report();

const hooks = {
  on_position: (position: number): void => void (report.position = position),
  on_charge: (): void => void report.charges.push(report.position),
  on_doubt: (): void => void (report.isInDoubt = true),
  on_function: (registers: number): void => {
    report.functions.push({ entry: 0, blocks: new Map(), registers });
    report.amountCount = 0;
  },
  on_amount: (amount: number): void => {
    const costs = report.functions.at(-1) as FunctionCosts;
    const position = report.charges[report.amountCount] as number;
    if (report.amountCount++ === 0) costs.entry = amount >>> 0;
    else costs.blocks.set(position, amount >>> 0);
    if (report.amountCount === report.charges.length) report.charges = [];
  },
};

const translator = lazy(() => {
  const wasm = unpackRuntime(readFileSync(packageFile('fixtures', FUEL_FILE)));
  return new WebAssembly.Module(wasm as Uint8Array<ArrayBuffer>);
});

/** Validates a contract and gives the costs of its own functions, in order. */
export function costsOf(code: Uint8Array): FunctionCosts[] {
  // It never frees memory, so each contract gets an instance.
  const { exports } = new WebAssembly.Instance(translator(), { env: hooks }) as unknown as {
    exports: Exports;
  };
  report = new Report();
  let isValid: number;
  try {
    const at = exports.reserve(code.length);
    new Uint8Array(exports.memory.buffer).set(code, at);
    isValid = exports.translate(at, code.length);
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError) throw new Fallback('wasmi panics on it');
    throw error;
  }
  if (!isValid) throw new Fallback('it is invalid, or has floats');
  if (report.isInDoubt) throw new Fallback('wasmi may translate it wrongly');
  return report.functions;
}
