import { NO_BYTES, type Hex } from '../base/bytes';
import type { Listener, LoadedCode } from '../shadow/channel';
import { HostCall, importAt } from '../shadow/host-call';
import { answerGasLeft, type FrameRecord } from '../shadow/open-frame';
import { answer, type Signal, SITE, type Exchange } from '../shadow/probes/signal';
import type { CoverageBuild } from './build-file';
import { COUNTER_SIZE } from './llvm-map';

export type BuildFinder = (codeHash: Hex) => CoverageBuild | undefined;

export function chooseBuild(build: CoverageBuild | undefined): ReturnType<Listener['choose']> {
  return build ? { depth: 'panics', wasm: build.wasm } : { depth: 'full' };
}

export function* readCounters(build: CoverageBuild | undefined): Exchange<Uint8Array> {
  if (!build) return NO_BYTES;
  return yield { at: build.counters.at, length: build.counters.count * COUNTER_SIZE };
}

interface ReplayedFrame extends LoadedCode {
  record: FrameRecord | undefined;
  signals: number;
  gasAnswers: number;
  gasCall?: HostCall;
  /** As they last stood. */
  counters: Uint8Array;
}

/**
 * Follows a run of coverage builds. They cost more than the code they stand in for, so they get no
 * limits: the records of the real code's frames say what `gas_left` gives, and where weight runs out.
 */
export class CounterReader implements Listener {
  readonly frames: ReplayedFrame[] = [];
  readonly #stack: ReplayedFrame[] = [];

  constructor(
    private readonly records: readonly FrameRecord[],
    private readonly buildOf: BuildFinder,
  ) {}

  /** Whether each frame made as many host calls as that of the real code. */
  get matchesRecords(): boolean {
    const { frames, records } = this;
    return frames.length === records.length && frames.every((f) => f.signals === f.record?.signals);
  }

  choose(codeHash: Hex): ReturnType<Listener['choose']> {
    return chooseBuild(this.buildOf(codeHash));
  }

  enter(code: LoadedCode): Exchange {
    const record = this.records[this.frames.length];
    const frame = { ...code, record, signals: 0, gasAnswers: 0, counters: NO_BYTES };
    this.frames.push(frame);
    this.#stack.push(frame);
    return answer('proceed');
  }

  *onSignal(signal: Signal): Exchange {
    const frame = this.#stack.at(-1);
    if (!frame?.record) return 'trap';
    const { record } = frame;
    if (signal.site !== SITE.ready && signal.site !== SITE.panic) frame.signals++;
    const isLast = frame.signals >= record.signals;
    if (isLast && record.cut) return 'trap';

    const at = importAt(frame.build, signal);
    if (at?.host.name === 'gas_left') {
      if (!at.after) frame.gasCall = new HostCall(at.host, signal);
      else if (frame.gasCall) {
        yield* answerGasLeft(frame.gasCall, record.gasAnswers[frame.gasAnswers++] ?? 0n);
      }
    }
    // A panic comes after the last host call, and brings the counters up to date. A frame that
    // runs out of weight stops where the compiler expects no stop, and would seem to have gone on.
    if (isLast && !record.outOfWeight) {
      frame.counters = yield* readCounters(this.buildOf(frame.codeHash));
    }
    return 'proceed';
  }

  leave(): void {
    this.#stack.pop();
  }
}
