import { NO_BYTES } from '../base/bytes';
import { DevnetError, EnvironmentError, InputError, messageOf } from '../base/errors';
import { RuntimeTrapError } from './errors';
import { Execution, type ExecutionOptions } from './execution';
import { Heap } from './heap';
import { hashingFunctions } from './host/hashing';
import type { Host, HostFunctions } from './host/host';
import { miscFunctions } from './host/misc';
import { signatureFunctions } from './host/signatures';
import { storageFunctions } from './host/storage';
import { unpackRuntime } from './runtime-code';
import { embeddedVersion, readVersion } from './runtime-version';
import { State } from './state';
import { enforce } from './time-limit';
import type { StateVersion } from './trie';

/** 256 MiB of address space; only the pages that a call touches take memory. */
const MEMORY_PAGES = 4096;
const PAGE_BYTES = 65_536;
/** Each keeps its compiled code and its memory. */
const MAX_CACHED_RUNTIMES = 4;

export interface CallOutput {
  output: Uint8Array;
  /** With the call's writes. */
  state: State;
  /** See `Execution.firstTransaction`. */
  firstTransaction: State | undefined;
}

type Entry = (address: number, length: number) => bigint;

/** A FRAME runtime on V8. It holds no chain state, so any number of chains can share it. */
export class Runtime {
  static #cache: Runtime[] = [];

  readonly specName: string;
  readonly stateVersion: StateVersion;
  readonly #encodedVersion: Uint8Array;
  readonly #module: WebAssembly.Module;
  readonly #entryNames: Set<string>;
  readonly #host: { -readonly [Part in keyof Host]: Host[Part] };
  readonly #imports: WebAssembly.ModuleImports;
  #exports: WebAssembly.Exports | undefined;

  /** The runtime for a `:code` value. Throws `InputError` if it is none. */
  static of(code: Uint8Array): Runtime {
    const known = Runtime.#cache.find(
      (runtime) => runtime.code === code || Buffer.compare(runtime.code, code) === 0,
    );
    if (known) return known;
    const runtime = new Runtime(code);
    Runtime.#cache = [runtime, ...Runtime.#cache].slice(0, MAX_CACHED_RUNTIMES);
    return runtime;
  }

  private constructor(readonly code: Uint8Array) {
    this.#module = compile(unpackRuntime(code));
    this.#entryNames = new Set(WebAssembly.Module.exports(this.#module).map(({ name }) => name));
    if (!this.has('Core_version') || !this.has('__heap_base')) {
      throw new InputError('Expected a FRAME runtime, found Wasm without Core_version', {
        hint: 'A contract goes under `bundle:` in a scenario, not where a runtime is due.',
      });
    }
    // The heap and the execution are set before the first host call.
    this.#host = { versionOf: (other) => Runtime.#versionOf(other) } as Host;
    this.#imports = linkImports(this.#module, this.#host);

    this.#encodedVersion =
      embeddedVersion(this.#module) ??
      this.call('Core_version', NO_BYTES, { state: State.EMPTY }).output;
    const version = readVersion(this.#encodedVersion);
    this.specName = version.specName;
    this.stateVersion = version.stateVersion;
  }

  has(method: string): boolean {
    return this.#entryNames.has(method);
  }

  /** Runs a runtime API to its end. On a lazy state it may throw `MissingNode`. */
  call(method: string, input: Uint8Array, options: ExecutionOptions): CallOutput {
    const execution = (this.#host.execution = new Execution(options, this.stateVersion));
    const exports = (this.#exports ??= this.#instantiate());
    const entry = exports[method];
    if (typeof entry !== 'function') {
      throw new EnvironmentError(`The runtime ${this.specName} has no API function ${method}`);
    }
    const { heap } = this.#host;
    options.observer?.start?.();
    try {
      const run = (): bigint => (entry as Entry)(heap.put(input), input.length);
      const output = heap.view(options.timeLimit ? enforce(options.timeLimit, run) : run()).slice();
      return { output, state: execution.finalState, firstTransaction: execution.firstTransaction };
    } catch (error) {
      // The stack pointer is wherever the call was cut off, and only a new instance resets it.
      this.#exports = undefined;
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
      const reason = execution.lastError?.replaceAll('\n', ' ') ?? error.message;
      throw new RuntimeTrapError(`The runtime trapped in ${method}: ${reason}`, { cause: error });
    } finally {
      heap.reset();
    }
  }

  #instantiate(): WebAssembly.Exports {
    const { exports } = new WebAssembly.Instance(this.#module, { env: this.#imports });
    const memory = (this.#imports.memory ?? exports.memory) as WebAssembly.Memory;
    const missingPages = MEMORY_PAGES - memory.buffer.byteLength / PAGE_BYTES;
    if (missingPages > 0) memory.grow(missingPages);
    // An imported memory outlives its instances, and so does the heap over it.
    if (!this.#imports.memory || !(this.#host as Partial<Host>).heap) {
      this.#host.heap = new Heap(memory, Number((exports.__heap_base as WebAssembly.Global).value));
    }
    return exports;
  }

  static #versionOf(code: Uint8Array): Uint8Array | undefined {
    try {
      // Not from the cache: that could be the very instance which is asking.
      return new Runtime(code).#encodedVersion;
    } catch (error) {
      if (error instanceof DevnetError) return undefined;
      throw error;
    }
  }
}

function compile(wasm: Uint8Array): WebAssembly.Module {
  try {
    return new WebAssembly.Module(wasm as Uint8Array<ArrayBuffer>);
  } catch (cause) {
    throw new InputError(`The runtime is not valid Wasm: ${messageOf(cause)}`, { cause });
  }
}

function linkImports(module: WebAssembly.Module, host: Host): WebAssembly.ModuleImports {
  const functions: HostFunctions = {
    ...storageFunctions(host),
    ...hashingFunctions(host),
    ...signatureFunctions(host),
    ...miscFunctions(host),
  };
  const missing = (name: string) => (): never => {
    throw new EnvironmentError(`The runtime called ${name}, which the embedded chain lacks`, {
      hint: 'Run this runtime in a node, and point --backend at it.',
    });
  };
  const imports: WebAssembly.ModuleImports = {};
  for (const { module: from, name, kind } of WebAssembly.Module.imports(module)) {
    if (from !== 'env' || (kind !== 'function' && kind !== 'memory')) {
      throw new InputError(`The runtime imports ${from}.${name}, which no node provides`);
    }
    imports[name] =
      kind === 'memory'
        ? new WebAssembly.Memory({ initial: MEMORY_PAGES, maximum: MEMORY_PAGES })
        : (functions[name] ?? missing(name));
  }
  return imports;
}
