import { EnvironmentError, InputError, messageOf } from '../base/errors';
import { HostAllocator } from './allocator';
import { RuntimeTrapError } from './errors';
import type { CallOutput, Execution } from './execution';
import { Heap, type HeapLayout } from './heap';
import { hashingFunctions } from './host/hashing';
import type { Host, HostFunctions } from './host/host';
import { miscFunctions } from './host/misc';
import { signatureFunctions } from './host/signatures';
import { storageFunctions } from './host/storage';
import { trieFunctions } from './host/tries';
import { enforce } from './time-limit';

/** 256 MiB of address space; only the pages that a call touches take memory. */
const MEMORY_PAGES = 4096;
const PAGE_BYTES = 65_536;

type Entry = (address: number, length: number) => bigint;

export function compileRuntime(wasm: Uint8Array): WebAssembly.Module {
  try {
    return new WebAssembly.Module(wasm as Uint8Array<ArrayBuffer>);
  } catch (cause) {
    throw new InputError(`The runtime is not valid Wasm: ${messageOf(cause)}`, { cause });
  }
}

/** One build of a runtime, linked to the host functions. It serves call after call. */
export class RuntimeInstance {
  protected readonly host: { -readonly [Part in keyof Host]: Host[Part] };
  #imports: WebAssembly.ModuleImports | undefined;
  #exports: WebAssembly.Exports | undefined;

  constructor(
    readonly module: WebAssembly.Module,
    versionOf: Host['versionOf'],
  ) {
    // The heap and the execution are set before the first host call.
    this.host = { versionOf, heap: undefined, execution: undefined } as unknown as Host;
    const foreign = WebAssembly.Module.imports(module).find(
      ({ module: from, kind }) => from !== 'env' || (kind !== 'function' && kind !== 'memory'),
    );
    if (foreign) {
      const name = `${foreign.module}.${foreign.name}`;
      throw new InputError(`The runtime imports ${name}, which no node provides`);
    }
  }

  call(method: string, input: Uint8Array, execution: Execution): CallOutput {
    this.host.execution = execution;
    const entry = (this.#exports ??= this.#instantiate())[method] as Entry;
    const { heap } = this.host;
    const { timeLimit, observer } = execution;
    observer?.start?.();
    try {
      const run = (): bigint => entry(heap.put(input), input.length);
      const isEnforced = timeLimit && (timeLimit.isLong || !this.keepsTime);
      const output = heap.view(isEnforced ? enforce(timeLimit, run) : run()).slice();
      return { output, state: execution.finalState, firstTransaction: execution.firstTransaction };
    } catch (error) {
      this.recover();
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
      const reason = execution.lastError?.replaceAll('\n', ' ') ?? error.message;
      throw new RuntimeTrapError(`The runtime trapped in ${method}: ${reason}`, { cause: error });
    } finally {
      heap.reset();
    }
  }

  /** Whether the runtime checks the time by itself, however long it runs. */
  protected get keepsTime(): boolean {
    return false;
  }

  /** The stack pointer is wherever a call was cut off, and only a new instance resets it. */
  protected recover(): void {
    this.#exports = undefined;
  }

  protected hostFunctions(): HostFunctions {
    return {
      ...storageFunctions(this.host),
      ...hashingFunctions(this.host),
      ...trieFunctions(this.host),
      ...signatureFunctions(this.host),
      ...miscFunctions(this.host),
    };
  }

  protected layOut(memory: WebAssembly.Memory, exports: WebAssembly.Exports): HeapLayout {
    const heapBase = Number((exports.__heap_base as WebAssembly.Global).value);
    return { heapBase, allocator: new HostAllocator(memory, heapBase) };
  }

  #instantiate(): WebAssembly.Exports {
    const isFirst = !this.#imports;
    const env = (this.#imports ??= this.#link());
    const { exports } = new WebAssembly.Instance(this.module, { env });
    const memory = (env.memory ?? exports.memory) as WebAssembly.Memory;
    const missingPages = MEMORY_PAGES - memory.buffer.byteLength / PAGE_BYTES;
    if (missingPages > 0) memory.grow(missingPages);
    // An imported memory outlives its instances, and so does the heap over it.
    if (isFirst || !env.memory) this.host.heap = new Heap(memory, this.layOut(memory, exports));
    return exports;
  }

  #link(): WebAssembly.ModuleImports {
    const functions = this.hostFunctions();
    const missing = (name: string) => (): never => {
      throw new EnvironmentError(`The runtime called ${name}, which the embedded chain lacks`, {
        hint: 'Run this runtime in a node, and point --backend at it.',
      });
    };
    const imports: WebAssembly.ModuleImports = {};
    for (const { name, kind } of WebAssembly.Module.imports(this.module)) {
      imports[name] =
        kind === 'memory'
          ? new WebAssembly.Memory({ initial: MEMORY_PAGES, maximum: MEMORY_PAGES })
          : (functions[name] ?? missing(name));
    }
    return imports;
  }
}
