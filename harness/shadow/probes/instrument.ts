import { InputError } from '../../base/errors';
import { assemble } from '../../wasm/binary';
import { body, op, rewriteBody, scanBody } from '../../wasm/instructions';
import { orderFunctions } from '../../wasm/layout';
import {
  encodeModule,
  I32,
  I64,
  parseModule,
  type Signature,
  typeIndex,
  type WasmFunction,
  type WasmModule,
} from '../../wasm/module';
import { describeImport, ESSENTIAL_NAMES, type HostFunction } from './host-functions';
import * as probe from './probe-code';
import { SITE } from './signal';

/**
 * `full` reports every host call, and `light` only what frames and limits need. Both leave the
 * cost of the contract's own code as it was. `panics` also reports each `unreachable`.
 */
export type ProbeDepth = 'light' | 'full' | 'panics';

export interface ProbedBuild {
  readonly code: Uint8Array;
  /** The imports that report, in the order of their sites. */
  readonly wrapped: readonly HostFunction[];
  readonly headerLength: number;
}

const MUTABLE = 1;
const END = 0x0b;

function missing(what: string): never {
  throw new InputError(`The Wasm refers to a ${what} that it lacks`);
}

function importIndex(module: WasmModule, name: string, parameterCount: number): number {
  const index = module.imports.findIndex(
    (entry) => entry.module === 'seal0' && [name, `seal_${name}`].includes(entry.name),
  );
  if (index >= 0) return index;
  const type = typeIndex(module, { params: Array<number>(parameterCount).fill(I32), results: [] });
  return module.imports.push({ module: 'seal0', name: `seal_${name}`, type }) - 1;
}

/**
 * Makes the build of a contract that reports to an observer: see `signal.ts`.
 * With `liftsProof` its calls have no limit of proof size, which loading probes would use up.
 */
export function instrument(wasm: Uint8Array, depth: ProbeDepth, liftsProof = false): ProbedBuild {
  const module = parseModule(wasm);
  if (module.memory.initial === 0) throw new InputError('It starts without memory');
  const signatureOf = (type: number): Signature => module.types[type] ?? missing('type');
  const importCount = module.imports.length;
  const wrapped = module.imports
    .map((entry, index) => ({ index, type: entry.type, host: describeImport(entry) }))
    // An early pallet meters instructions by calls of `gas`, which are not the contract's own.
    .filter(({ host }) => host.name !== 'gas')
    .filter(({ host }) => depth !== 'light' || ESSENTIAL_NAMES.includes(host.name))
    .map((entry, order) => ({
      ...entry,
      signature: signatureOf(entry.type),
      site: SITE.firstImport + 2 * order,
    }));
  const own = module.functions.map(({ type, body: bytes }, position) => ({
    index: importCount + position,
    type,
    scanned: scanBody(bytes),
  }));
  const imports = {
    hash: importIndex(module, 'hash_blake2_256', 3),
    gasLeft: importIndex(module, 'gas_left', 2),
    address: importIndex(module, 'address', 2),
    value: importIndex(module, 'value_transferred', 2),
  };

  // A wrapper takes over every reference to its import, in calls, tables and exports alike.
  const firstIndex = module.imports.length;
  const order = orderFunctions(
    [...wrapped, ...own].map(({ index }) => index),
    firstIndex,
    own.map(({ scanned }) => scanned),
  );
  const moved = new Map(order.map((index, position) => [index, firstIndex + position]));
  const newIndex = (index: number): number => moved.get(index) ?? index;

  let nextIndex = firstIndex + order.length;
  const allot = (): number => nextIndex++;
  const firstGlobal = module.globals.count;
  const at: probe.ProbeIndices = {
    imports,
    signal: allot(),
    marker: allot(),
    prepare: allot(),
    calibrate: allot(),
    unusedEntry: allot(),
    globals: { dry: firstGlobal, flags: firstGlobal + 1, firstArgument: firstGlobal + 2 },
    argumentCount: Math.max(
      probe.IDENTITY_WORDS,
      ...wrapped.map(({ signature }) => signature.params.length),
    ),
  };
  const [unusedSignal, panic] = [allot(), allot()];

  const functions: WasmFunction[] = [];
  const define = (index: number, type: number, bytes: Uint8Array): void => {
    functions[index - firstIndex] = { type, body: bytes };
  };
  const beforeTrap = depth === 'panics' ? op.call(panic) : [];
  for (const { index, type, scanned } of own) {
    const bytes = rewriteBody(scanned, (callee) => op.call(newIndex(callee)), beforeTrap);
    define(newIndex(index), type, bytes);
  }
  for (const entry of wrapped) {
    define(newIndex(entry.index), entry.type, probe.wrapperBody(at, entry, liftsProof));
  }

  const plain = typeIndex(module, { params: [], results: [] });
  const takesSite = typeIndex(module, { params: [I32], results: [] });
  const wrappers = wrapped.map((entry) => ({ ...entry, index: newIndex(entry.index) }));
  const unused = { index: at.marker, returns: false, signal: unusedSignal };
  define(at.signal, takesSite, probe.signalBody(at));
  define(unusedSignal, takesSite, probe.signalBody(at));
  define(at.marker, plain, body({}));
  define(at.prepare, plain, probe.prepareBody(at));
  define(at.calibrate, plain, probe.calibrateBody(at, wrappers));
  define(at.unusedEntry, plain, probe.entryBody(at, unused));
  define(panic, plain, probe.panicBody(at));
  const exports = module.exports.map(({ name, index }) => {
    const { type } = own[index - importCount] ?? module.imports[index] ?? missing('function');
    const returns = signatureOf(type).results.length > 0;
    const entry = { index: newIndex(index), returns, signal: at.signal };
    const wrapper = allot();
    define(wrapper, plain, probe.entryBody(at, entry));
    return { name, index: wrapper };
  });

  const added = [I32, I32, ...Array<number>(at.argumentCount).fill(I64)];
  const globals = {
    count: firstGlobal + added.length,
    entries: assemble([module.globals.entries, added.map((t) => [t, MUTABLE, op.zero(t), END])]),
  };
  const elements = module.elements.map((segment) => ({
    ...segment,
    content: segment.content.map(newIndex),
  }));
  return {
    code: encodeModule({ ...module, functions, exports, globals, elements }),
    wrapped: wrapped.map(({ host }) => host),
    headerLength: probe.headerLength(at.argumentCount),
  };
}
