import { readFileSync, statSync } from 'node:fs';
import { equalBytes } from '../../base/bytes';
import { blake2_256 } from '../../base/hash';
import { Memo } from '../../base/memo';
import { packageFile } from '../../base/package-files';
import { lastDataOffset } from '../../wasm/module';
import type { CallOutput, Execution } from '../execution';
import type { HeapLayout } from '../heap';
import type { Host, HostFunctions } from '../host/host';
import { compileRuntime, RuntimeInstance } from '../instance';
import { unpackRuntime } from '../runtime-code';
import { OutOfTime } from '../time-limit';
import { ContractRunner } from './contract-runner';
import { COUNTERS, Counters } from './counters';
import { RUNTIMES, TWIN_FILES, TWIN_OF_SECTION } from './files';

/** What `engine/stand-in` and the linker add to a runtime's exports. */
interface TwinExports {
  ext_allocator_malloc_version_1(size: number): number;
  ext_allocator_free_version_1(address: number): void;
  engine_host_call: WebAssembly.ImportValue;
  __stack_pointer: WebAssembly.Global;
}

interface TwinModule {
  module: WebAssembly.Module;
  twinOf: Uint8Array;
  mutableStart: ReturnType<typeof lastDataOffset>;
}

const loaded = new Memo<string, TwinModule>(RUNTIMES.length);

function loadTwin(file: string): TwinModule {
  const wasm = unpackRuntime(readFileSync(packageFile('fixtures', file)));
  const module = compileRuntime(wasm);
  const [twinOf] = WebAssembly.Module.customSections(module, TWIN_OF_SECTION);
  // The linker puts constants first, and all that can change after them.
  return { module, twinOf: new Uint8Array(twinOf ?? []), mutableStart: lastDataOffset(wasm) };
}

/** The runtime built with `engine/stand-in` in wasmi's place, so that we run its contracts. */
class Twin extends RuntimeInstance {
  // Set by `layOut`, before the first call.
  #contracts: ContractRunner | undefined;
  #resetStack = (): void => undefined;

  constructor(
    private readonly twin: TwinModule,
    versionOf: Host['versionOf'],
  ) {
    super(twin.module, versionOf);
  }

  override call(method: string, input: Uint8Array, execution: Execution): CallOutput {
    this.#contracts?.reset();
    const output = super.call(method, input, execution);
    this.#contracts?.report(execution.feedback);
    return output;
  }

  protected override get keepsTime(): boolean {
    return true;
  }

  protected override recover(): void {
    this.#resetStack();
  }

  protected override hostFunctions(): HostFunctions {
    const { host } = this;
    return {
      ...super.hostFunctions(),
      ext_engine_load: (code: number, length: number) =>
        this.#contracts?.load(host.heap, host.heap.at(code, length), host.execution.feedback),
      ext_engine_run: (id: number, entry: number, frame: number) =>
        Number(this.#contracts?.run(id, entry, frame)),
      ext_engine_poll: () => {
        host.execution.checkTime();
        return Number(host.execution.timeLimit?.isLong ?? true);
      },
      ext_engine_overrun: () => {
        throw new OutOfTime();
      },
    };
  }

  protected override layOut(memory: WebAssembly.Memory, all: WebAssembly.Exports): HeapLayout {
    const exports = all as unknown as TwinExports;
    const stackTop: unknown = exports.__stack_pointer.value;
    this.#resetStack = () => void (exports.__stack_pointer.value = stackTop);
    // Allocated before the heap notes its first state, so no call frees it.
    const counters = new Counters(memory, exports.ext_allocator_malloc_version_1(COUNTERS.size));
    this.#contracts = new ContractRunner({ memory, host_call: exports.engine_host_call }, counters);
    const allocator = {
      allocate: exports.ext_allocator_malloc_version_1,
      free: exports.ext_allocator_free_version_1,
      // Its state is static data, which the heap restores.
      reset: (): void => undefined,
    };
    return { ...super.layOut(memory, all), mutableStart: this.twin.mutableStart, allocator };
  }
}

/** The twin of the runtime with this code, if we have one. */
export function twinOf(
  code: Uint8Array,
  versionOf: Host['versionOf'],
): RuntimeInstance | undefined {
  // The size tells which twin is worth loading.
  const name = RUNTIMES.find(
    (runtime) => statSync(packageFile('fixtures', `${runtime}.wasm`)).size === code.length,
  );
  const twin = name && loaded.get(name, () => loadTwin(TWIN_FILES[name]));
  return twin && equalBytes(twin.twinOf, blake2_256(code)) ? new Twin(twin, versionOf) : undefined;
}
