import { readPrebuilt } from '../../base/prebuilt';
import type { Heap } from '../heap';
import { CodeCache } from './code-cache';
import { decodeCompiled } from './compiled-format';
import { compileContract, type CompiledContract } from './compiler';
import type { Counters, Feedback } from './counters';
import { Fallback } from './fallback';
import { FRAME, STATUS } from './frame';
import { ENTRY_POINTS } from './shape';

/** Each takes about a megabyte. A suite uses a few builds of each of its contracts. */
const MAX_CACHED_CONTRACTS = 128;

interface Contract extends Omit<CompiledContract, 'wasm'> {
  entries: ((frame: number) => void)[];
}

/** Compiles contracts for one instance of the twin, and runs their frames in its memory. */
export class ContractRunner {
  readonly #cache = new CodeCache<Contract | Fallback>(MAX_CACHED_CONTRACTS);
  readonly #countingCache = new CodeCache<Contract | Fallback>(MAX_CACHED_CONTRACTS);
  readonly #bytes: Uint8Array;
  readonly #words: Uint32Array;
  /** Those of this runtime call, by the ids that the twin knows. */
  #loaded: Contract[] = [];

  constructor(
    private readonly env: { memory: WebAssembly.Memory; host_call: WebAssembly.ImportValue },
    private readonly counters: Counters,
  ) {
    this.#bytes = new Uint8Array(env.memory.buffer);
    this.#words = new Uint32Array(env.memory.buffer);
  }

  /** A runtime call starts. */
  reset(): void {
    this.#loaded = [];
  }

  /** A runtime call has ended. */
  report(feedback: Feedback | undefined): void {
    if (this.#loaded.length > 0) feedback?.take(this.counters);
  }

  /** Gives the address of the code's description. */
  load(heap: Heap, code: Uint8Array, feedback: Feedback | undefined): number {
    if (feedback && this.#loaded.length === 0) this.counters.clear(feedback.logsOperands);
    const contract = feedback
      ? this.#countingCache.get(code, (copy) => this.#compile(copy, this.counters.address))
      : this.#cache.get(code, this.#compile);
    if (contract instanceof Fallback) throw contract;
    const address = heap.put(contract.description);
    const known = this.#loaded.indexOf(contract);
    this.#words[address >> 2] = known < 0 ? this.#loaded.push(contract) - 1 : known;
    return address;
  }

  /** Runs an entry point in a new frame. Tells whether the contract trapped. */
  run(id: number, entry: number, frame: number): boolean {
    const { entries, initialEnd, image } = this.#loaded[id] as Contract;
    this.#bytes.fill(0, frame + FRAME.globals, frame + initialEnd);
    for (const { offset, content } of image) this.#bytes.set(content, frame + offset);
    try {
      entries[entry]?.(frame);
      return false;
    } catch (error) {
      const status = this.#words[(frame + FRAME.status) >> 2];
      // A trap during a host function is the runtime's own.
      if (!(error instanceof WebAssembly.RuntimeError) || status === STATUS.inHost) throw error;
      if (status === STATUS.tooDeep)
        throw new Fallback("it recurses near the end of wasmi's stack");
      return true;
    }
  }

  readonly #compile = (code: Uint8Array, counters?: number): Contract | Fallback => {
    try {
      const prebuilt = counters === undefined && readPrebuilt(code);
      const { wasm, ...contract } = prebuilt
        ? decodeCompiled(prebuilt)
        : compileContract(code, counters);
      const module = new WebAssembly.Module(wasm as Uint8Array<ArrayBuffer>);
      const { exports } = new WebAssembly.Instance(module, { env: this.env });
      return { ...contract, entries: ENTRY_POINTS.map((name) => exports[name] as () => void) };
    } catch (error) {
      if (error instanceof Fallback) return error;
      if (error instanceof WebAssembly.CompileError)
        return new Fallback("it is beyond V8's limits");
      throw error;
    }
  };
}
