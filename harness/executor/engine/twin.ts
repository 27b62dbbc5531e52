import { readFileSync } from 'node:fs';
import { equalBytes } from '../../base/bytes';
import { blake2_256 } from '../../base/hash';
import { lazy } from '../../base/lazy';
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
import { TWIN_FILE, TWIN_OF_SECTION } from './files';

/** What `engine/stand-in` and the linker add to a runtime's exports. */
interface TwinExports {
  ext_allocator_malloc_version_1(size: number): number;
  ext_allocator_free_version_1(address: number): void;
  engine_host_call: WebAssembly.ImportValue;
  __stack_pointer: WebAssembly.Global;
}

const shippedTwin = lazy(() => {
  const wasm = unpackRuntime(readFileSync(packageFile('fixtures', TWIN_FILE)));
  const module = compileRuntime(wasm);
  const [twinOf] = WebAssembly.Module.customSections(module, TWIN_OF_SECTION);
  // The linker puts constants first, and all that can change after them.
  return { module, twinOf: new Uint8Array(twinOf ?? []), mutableStart: lastDataOffset(wasm) };
});

/** The runtime built with `engine/stand-in` in wasmi's place, so that we run its contracts. */
class Twin extends RuntimeInstance {
  // Set by `layOut`, before the first call.
  #contracts: ContractRunner | undefined;
  #resetStack = (): void => undefined;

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
    return { ...super.layOut(memory, all), mutableStart: shippedTwin().mutableStart, allocator };
  }
}

/** The twin of the runtime with this code, if we have one. */
export function twinOf(
  code: Uint8Array,
  versionOf: Host['versionOf'],
): RuntimeInstance | undefined {
  const { module, twinOf: hash } = shippedTwin();
  return equalBytes(hash, blake2_256(code)) ? new Twin(module, versionOf) : undefined;
}
