import { NO_BYTES, toText, type Hex } from '../base/bytes';
import { Channel, type Listener, type LoadedCode } from '../shadow/channel';
import { HostCall, importAt } from '../shadow/host-call';
import { answerGasLeft, type FrameRecord } from '../shadow/open-frame';
import { answer, type Exchange, type Signal, SITE } from '../shadow/probes/signal';
import type { Shadow } from '../shadow/shadow';
import { asProblem } from '../shadow/trace-call';
import type { CoverageBuild, StackEntry } from './build';
import { readCallStack } from './call-stack';
import { COUNTER_SIZE } from './llvm-map';

export type BuildFinder = (codeHash: Hex) => CoverageBuild | undefined;

/** What a coverage build has in memory when its frame ends. */
export interface FrameEnd {
  counters: Uint8Array;
  stack: StackEntry[];
}

export interface ReplayedFrame extends FrameEnd {
  codeHash: Hex;
  /** What only the coverage build printed, and how many host calls of the real code came before. */
  logs: { text: string; after: number }[];
}

export const NO_END: FrameEnd = { counters: NO_BYTES, stack: [] };

export function chooseBuild(build: CoverageBuild | undefined): ReturnType<Listener['choose']> {
  return build ? { depth: 'panics', wasm: build.wasm } : { depth: 'full' };
}

export function* readFrameEnd(build: CoverageBuild | undefined): Exchange<FrameEnd> {
  if (!build) return NO_END;
  const counters = yield { at: build.counters.at, length: build.counters.count * COUNTER_SIZE };
  return { counters, stack: yield* readCallStack(build) };
}

interface Progress extends LoadedCode, ReplayedFrame {
  record: FrameRecord | undefined;
  /** How many of the record's signals, host calls and answers it has been through. */
  signals: number;
  hostCalls: number;
  gasAnswers: number;
  /** The host call that it is in, and whether the real code made that too. */
  call?: { made: HostCall; isRecorded: boolean };
}

/** With `debug_println!` compiled in, a build also makes the host calls of what it prints. */
const MAY_BE_EXTRA =
  /^(debug_message|(get|contains)_(transient_)?storage|hash_\w+|caller(_is_\w+)?|address|(minimum_)?balance|value_transferred|now|block_number|gas_left|weight_to_fee|is_contract|(own_)?code_hash|ecdsa_\w+|sr25519_verify)$/;

/**
 * Follows a run of coverage builds. They cost more than the real code, so they get no limits. The
 * records of the real code's frames say what `gas_left` gives, and where weight runs out.
 */
class Replayer implements Listener {
  readonly frames: Progress[] = [];
  readonly #stack: Progress[] = [];
  #diverged = false;

  constructor(
    private readonly records: readonly FrameRecord[],
    private readonly buildOf: BuildFinder,
  ) {}

  /** Whether each frame made the host calls of the real code. */
  get matchesRecords(): boolean {
    const { frames, records } = this;
    const isComplete = ({ signals, record }: Progress): boolean => signals === record?.signals;
    return !this.#diverged && frames.length === records.length && frames.every(isComplete);
  }

  choose(codeHash: Hex): ReturnType<Listener['choose']> {
    return chooseBuild(this.buildOf(codeHash));
  }

  enter(code: LoadedCode): Exchange {
    const record = this.records[this.frames.length];
    const frame = { ...code, ...NO_END, record, logs: [], signals: 0, hostCalls: 0, gasAnswers: 0 };
    this.frames.push(frame);
    this.#stack.push(frame);
    return answer('proceed');
  }

  *onSignal(signal: Signal): Exchange {
    const frame = this.#stack.at(-1);
    if (!frame?.record) return 'trap';
    const { record } = frame;
    const at = importAt(frame.build, signal);
    if (at && !at.after) {
      const isRecorded = record.hostCalls[frame.hostCalls] === at.host.name;
      frame.call = { made: new HostCall(at.host, signal), isRecorded };
      if (isRecorded) frame.hostCalls++;
      else this.#diverged ||= !MAY_BE_EXTRA.test(at.host.name);
    }
    const call = at && frame.call;
    if (call ? call.isRecorded : signal.site === SITE.exit) frame.signals++;
    const isLast = frame.signals >= record.signals;
    if (this.#diverged || (isLast && record.cut)) return 'trap';

    if (call && at.after && at.host.name === 'gas_left') {
      if (call.isRecorded) frame.gasAnswers++;
      yield* answerGasLeft(call.made, record.gasAnswers[Math.max(0, frame.gasAnswers - 1)] ?? 0n);
    } else if (call && !at.after && !call.isRecorded && at.host.name === 'debug_message') {
      yield* call.made.begin(NO_BYTES);
      frame.logs.push({ text: toText(call.made.data), after: frame.hostCalls });
    }
    // A panic comes after the last host call, so every signal from there on may be the frame's end.
    // Where a frame ran out of weight is not known, and so neither is what it ran.
    if (isLast && !record.outOfWeight) {
      Object.assign(frame, yield* readFrameEnd(this.buildOf(frame.codeHash)));
    }
    return 'proceed';
  }

  leave(): void {
    this.#stack.pop();
  }
}

/**
 * Runs a shadow again with coverage builds. Gives its frames in the order in which they started, or
 * else says how it went another way.
 */
export async function replay(
  shadow: Shadow,
  buildOf: BuildFinder,
): Promise<{ frames: ReplayedFrame[]; problem?: string }> {
  const channel = new Channel(shadow.metadata, () => new Replayer(shadow.records, buildOf));
  const difference = await shadow.rerun(channel).then(
    (found) => found ?? (channel.listener.matchesRecords ? undefined : 'it made other host calls'),
    (error: unknown) => asProblem(error).message,
  );
  if (!difference) return { frames: channel.listener.frames };
  return {
    frames: [],
    problem: `The call behaved differently when it was repeated with coverage builds: ${difference}`,
  };
}
