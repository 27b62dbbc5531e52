import { NO_BYTES } from '../base/bytes';
import { DevnetError, EnvironmentError, InputError } from '../base/errors';
import { lazy } from '../base/lazy';
import { type Engine, runOnEngine } from './engine/engine';
import { twinOf } from './engine/twin';
import { type CallOutput, Execution, type ExecutionOptions } from './execution';
import { compileRuntime, RuntimeInstance } from './instance';
import type { HostObserver } from './observer';
import { unpackRuntime } from './runtime-code';
import { embeddedVersion, readVersion } from './runtime-version';
import { State } from './state';
import type { StateVersion } from './trie';

/** Each keeps its compiled code and its memory. */
const MAX_CACHED_RUNTIMES = 4;

export interface CallOptions extends ExecutionOptions {
  /** By default `auto`. */
  engine?: Engine | undefined;
}

/** A FRAME runtime on V8. It holds no chain state, so any number of chains can share it. */
export class Runtime {
  static #cache: Runtime[] = [];

  readonly specName: string;
  readonly stateVersion: StateVersion;
  readonly #encodedVersion: Uint8Array;
  readonly #entryNames: Set<string>;
  /** The build that `:code` holds. If it has a twin, most runs never load it. */
  readonly #ordinary: () => RuntimeInstance;
  readonly #twin: RuntimeInstance | undefined;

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
    const versionOf = (other: Uint8Array): Uint8Array | undefined => Runtime.#versionOf(other);
    this.#ordinary = lazy(() => {
      const module = compileRuntime(unpackRuntime(code));
      requireRuntime(module);
      return new RuntimeInstance(module, versionOf);
    });
    this.#twin = twinOf(code, versionOf);
    const { module } = this.#twin ?? this.#ordinary();
    this.#entryNames = functionsOf(module);

    this.#encodedVersion =
      embeddedVersion(module) ?? this.call('Core_version', NO_BYTES, { state: State.EMPTY }).output;
    const version = readVersion(this.#encodedVersion);
    this.specName = version.specName;
    this.stateVersion = version.stateVersion;
  }

  /** Its API functions. */
  get methods(): string[] {
    return [...this.#entryNames];
  }

  has(method: string): boolean {
    return this.#entryNames.has(method);
  }

  /** Runs a runtime API to its end. On a lazy state it may throw `NotLoaded`. */
  call(method: string, input: Uint8Array, options: CallOptions): CallOutput {
    if (!this.has(method)) {
      throw new EnvironmentError(`The runtime ${this.specName} has no API function ${method}`);
    }
    const { engine = 'auto', observer } = options;
    const on = (build: RuntimeInstance, seenBy: HostObserver | undefined): CallOutput =>
      build.call(method, input, new Execution({ ...options, observer: seenBy }, this.stateVersion));
    const twin = this.#twin;
    if (!twin) return on(this.#ordinary(), observer);
    return runOnEngine(engine, {
      method,
      input,
      observer,
      compiled: (seenBy) => on(twin, seenBy),
      interpreted: (seenBy) => on(this.#ordinary(), seenBy),
    });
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

/** An API function is named `Api_function`. The twin exports others too, for its host alone. */
function functionsOf(module: WebAssembly.Module): Set<string> {
  const functions = WebAssembly.Module.exports(module).filter(({ kind }) => kind === 'function');
  return new Set(functions.map(({ name }) => name).filter((name) => !/^(ext|engine)_/.test(name)));
}

function requireRuntime(module: WebAssembly.Module): void {
  const names = WebAssembly.Module.exports(module).map(({ name }) => name);
  if (names.includes('Core_version') && names.includes('__heap_base')) return;
  throw new InputError('Expected a FRAME runtime, found Wasm without Core_version', {
    hint: 'A contract goes under `bundle:` in a scenario, not where a runtime is expected.',
  });
}
