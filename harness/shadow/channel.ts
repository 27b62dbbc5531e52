import type { Hex } from '../base/bytes';
import { DevnetError, InputError } from '../base/errors';
import { Memo } from '../base/memo';
import type { RuntimeMetadata } from '../chain/metadata';
import { hasEarlierMeter, instrumentsCode, withPalletsLocks } from '../contract/earlier-pallets';
import { mocksIn, withMocks, type Mock } from '../contract/mock-code';
import { codeIn } from '../contract/stored-code';
import type { HostObserver } from '../executor/observer';
import { withLength } from '../scale/primitives';
import { asInteger } from '../scale/value';
import type { TraceProblem } from '../trace/frame';
import { instrument, type ProbedBuild, type ProbeDepth } from './probes/instrument';
import { encodeReply, parseSignal, type Signal, SITE, type Exchange } from './probes/signal';

/** Ends a shadow run that is of no further use. */
export class ShadowError extends Error {
  constructor(readonly problem: TraceProblem) {
    super(problem.message);
  }
}

export interface LoadedCode {
  codeHash: Hex;
  mocks?: readonly Mock[] | undefined;
  build: ProbedBuild;
  /** How much longer it is than the code that the chain has. */
  addedBytes: number;
}

/** Follows the frames of one shadow run. All but `enter` concern the innermost open frame. */
export interface Listener {
  /** What to probe in place of the code that the chain has, if not that code, and how deeply. */
  choose(codeHash: Hex): { depth: ProbeDepth; wasm?: Uint8Array };
  enter(code: LoadedCode, signal: Signal): Exchange;
  onSignal(signal: Signal): Exchange;
  /** The frame is over, and its changes stand or are undone. */
  leave(committed: boolean): void;
  /** The pallet has read a contract's storage or loaded code, so it has begun the host call. */
  reached?(found: Uint8Array | undefined): void;
}

interface Prepared {
  /** What it was made from: a cheat can put other code under a hash. */
  source: Uint8Array;
  probed: { build: ProbedBuild; stored: Uint8Array } | InputError;
}

const MAX_HOST_CALLS = 250_000;
const MAX_MEBIBYTES_READ = 64;
const prepared = new Memo<string, Prepared[]>(256);

function overLimit(limit: string): ShadowError {
  return new ShadowError({ kind: 'tooLong', message: `It has over ${limit}, too many to trace` });
}

function prepare(
  codeHash: Hex,
  { depth, liftsProof }: { depth: ProbeDepth; liftsProof: boolean },
  wasm: Uint8Array,
): Prepared['probed'] {
  const versions = prepared.get(`${codeHash} ${depth} ${liftsProof}`, () => []);
  const known = versions.find(({ source }) => Buffer.compare(source, wasm) === 0);
  if (known) return known.probed;
  let probed: Prepared['probed'];
  try {
    const build = instrument(wasm, depth, liftsProof);
    probed = { build, stored: withLength(build.code) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    probed = error;
  }
  versions.splice(0, 1, { source: wasm.slice(), probed });
  return probed;
}

/** Swaps in probed code as the pallet loads it, and passes its signals to a listener. */
export class Channel<Kind extends Listener> implements HostObserver {
  listener: Kind;
  readonly #maxCodeLength: number;
  /** The code that the next frame runs. */
  #loaded: LoadedCode | undefined;
  #pending: { signal: Signal; exchange: Exchange } | undefined;
  /** For each open storage transaction, whether it is a frame's. */
  #transactions: boolean[] = [];
  #signalCount = 0;
  #bytesRead = 0;

  constructor(
    private readonly metadata: RuntimeMetadata,
    private readonly newListener: () => Kind,
  ) {
    const limit = Number(asInteger(metadata.constant('Contracts.MaxCodeLen')));
    // Instrumented code has a far higher limit.
    this.#maxCodeLength = instrumentsCode(metadata) ? Infinity : limit;
    this.listener = newListener();
  }

  start(): void {
    this.listener = this.newListener();
    this.#loaded = this.#pending = undefined;
    this.#transactions = [];
    this.#signalCount = this.#bytesRead = 0;
  }

  storageGet(key: Uint8Array, value: Uint8Array): Uint8Array | undefined {
    const found = codeIn(this.metadata, key, value);
    if (!found) return undefined;
    const { codeHash: storedHash, code: stored } = found;
    // Mocked code counts as its original, and a build that stands in for that gets the same mocks.
    const mocked = mocksIn(stored);
    const codeHash = mocked?.original ?? storedHash;
    const { depth, wasm: chosen } = this.listener.choose(codeHash);
    const wasm = chosen && withPalletsLocks(this.metadata, chosen);
    const probed = prepare(
      storedHash,
      { depth, liftsProof: hasEarlierMeter(this.metadata) },
      wasm && mocked ? withMocks(wasm, mocked) : (wasm ?? stored),
    );
    const refuse = (reason: string): ShadowError => {
      const message = `The code ${codeHash} cannot be traced. ${reason}`;
      return new ShadowError({ kind: 'unprobed', codeHash, message });
    };
    if (probed instanceof DevnetError) throw refuse(probed.message);
    const { length } = probed.build.code;
    if (length > this.#maxCodeLength) {
      throw refuse(
        `With the code for tracing added, it has ${length} bytes, and MaxCodeLen is ${this.#maxCodeLength}`,
      );
    }
    this.#loaded = {
      codeHash,
      build: probed.build,
      mocks: mocked?.mocks,
      addedBytes: length - stored.length,
    };
    this.listener.reached?.(undefined);
    return instrumentsCode(this.metadata) ? found.with(probed.build.code) : probed.stored;
  }

  childStorage(
    access: 'read' | 'write',
    _id: Uint8Array,
    _key: Uint8Array,
    value?: Uint8Array,
  ): void {
    if (access === 'read') this.listener.reached?.(value);
  }

  transaction(action: 'start' | 'commit' | 'rollback'): void {
    this.#pending = undefined;
    if (action === 'start') this.#transactions.push(false);
    else if (this.#transactions.pop()) this.listener.leave(action === 'commit');
  }

  hash(data: Uint8Array): Uint8Array | undefined {
    // Between a request and the memory that answers it, only the probe runs.
    const pending = this.#pending ?? this.#open(data);
    if (!pending) return undefined;
    const { done, value } = pending.exchange.next(new Uint8Array(data));
    this.#pending = done ? undefined : pending;
    if (!done) {
      pending.signal.reads++;
      pending.signal.bytesRead += value.length;
      this.#bytesRead += value.length;
      if (this.#bytesRead > MAX_MEBIBYTES_READ * 2 ** 20) {
        throw overLimit(`${MAX_MEBIBYTES_READ} MiB of arguments to host calls`);
      }
    }
    return encodeReply(value);
  }

  #open(data: Uint8Array): { signal: Signal; exchange: Exchange } | undefined {
    const signal = parseSignal(data);
    if (!signal) return undefined;
    if (++this.#signalCount > 2 * MAX_HOST_CALLS) throw overLimit(`${MAX_HOST_CALLS} host calls`);
    const code = signal.site === SITE.enter ? this.#loaded : undefined;
    if (!code) return { signal, exchange: this.listener.onSignal(signal) };
    this.#loaded = undefined;
    this.#transactions.splice(-1, 1, true);
    return { signal, exchange: this.listener.enter(code, signal) };
  }
}
