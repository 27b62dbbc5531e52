import { concat } from '../base/bytes';
import { encodeCompact, encodeInteger } from '../scale/primitives';
import { ScaleReader } from '../scale/reader';
import type { Frame } from '../trace/frame';
import { HostCall, importAt } from './host-call';
import { OUT_OF_GAS, refundedRefTime, returnRefTime } from './host-failure';
import type { Meter } from './meter';
import type { ProbedBuild } from './probes/instrument';
import { type Signal, type Exchange, writeMemory } from './probes/signal';

/** What a frame did that depended on weight, so that another build of it can do the same. */
export interface FrameRecord {
  /** How many signals it sent after `ready`. */
  signals: number;
  /** The names of the host functions that it called, in order. */
  hostCalls: string[];
  /** It ran out of ref_time, at or after the last of them. */
  cut: boolean;
  /** It ran out of either dimension. */
  outOfWeight: boolean;
  /** What `gas_left` gave, each time. */
  gasAnswers: bigint[];
}

/**
 * A frame whose own instructions run out of weight is charged either its whole limit or only up to
 * its last host call, as the pallet's rounding happens to fall. The usual case is the whole limit
 * for code that is a little short, and the other for an endless loop. `lenient` lets a frame pass
 * its limit by as much as we can be wrong about the peaks inside a host call.
 */
export type Assumption = 'usual' | 'unusual' | 'lenient';

const LENIENCE = 20_000_000;
const REVERT = 1;

/** Puts the ref_time that the contract should see in place of what `gas_left` wrote. */
export function* answerGasLeft(call: HostCall, refTime: bigint): Exchange<void> {
  const out = call.argument('out') ?? 0;
  if (call.host.version === 0) return yield* writeMemory(out, encodeInteger(refTime, 8));
  const written = new ScaleReader(yield* call.output());
  written.compact();
  const weight = concat(encodeCompact(refTime), written.rest());
  yield* writeMemory(out, weight);
  yield* writeMemory(call.argument('outLengthAt') ?? 0, encodeInteger(weight.length, 4));
}

/** A frame while it runs, and until its caller has paid for it. */
export class OpenFrame {
  readonly record: FrameRecord = {
    signals: 0,
    hostCalls: [],
    cut: false,
    outOfWeight: false,
    gasAnswers: [],
  };
  /** The host call that it is in. */
  call: HostCall | undefined;
  callee: OpenFrame | undefined;
  /** It ended in its own code with no signal: by a trap, or because the shadow's budget ran out. */
  endedUnseen = false;
  /** It ran out of weight after this many signals, in its own code. */
  overranAfter: number | undefined;
  #exited = false;

  constructor(
    readonly frame: Frame,
    readonly meter: Meter,
    private readonly setting: {
      build: ProbedBuild;
      assumption: Assumption;
      knowsInput: boolean;
      /** The shadow's meter when it began, if its caller is charged for it twice. */
      start?: number | undefined;
    },
  ) {}

  /** What the probes have taken in this frame, if its caller is charged for all of it twice. */
  get probesChargedAgain(): number {
    const { start } = this.setting;
    return start === undefined ? 0 : start - this.meter.resumedAt - this.meter.used;
  }

  *onSignal(signal: Signal): Exchange<void> {
    const at = importAt(this.setting.build, signal);
    if (at?.after && this.call) yield* this.#afterCall(this.call, signal);
    else this.#spendOnOwnCode(this.meter.spentUntil(signal, at?.order));
    this.record.signals++;
    if (at && !at.after) this.record.hostCalls.push(at.host.name);
    if (this.record.cut || at?.after) return;
    this.#exited = !at;
    if (!at) return;

    const call = (this.call = new HostCall(at.host, signal));
    yield* call.begin(this.frame.input);
    this.frame.steps.push(call.step);
    if (at.host.name === 'seal_return') this.#require(returnRefTime(call.data.length));
  }

  /** The callee has started, after the pallet took this much for the call and for its code. */
  startCallee(callee: OpenFrame, baseCost: number): void {
    this.callee = callee;
    this.meter.used += baseCost;
    const step = this.call?.step;
    if (step?.kind !== 'failedCall' || this.meter.left < 0) return;
    this.frame.steps.splice(-1, 1, { kind: 'frame', name: step.name, frame: callee.frame });
  }

  /** Decides how the frame ended. `explain` names the error of a host call that it did not survive. */
  close(committed: boolean, explain: (call: HostCall) => string): void {
    const { frame, call, callee } = this;
    if (callee) {
      // There was no signal after the call, so the callee's meter is the last one read.
      this.meter.used += callee.settle(0);
      this.meter.resumedAt = callee.meter.resumedAt;
    }
    if (this.record.cut) return this.#fail(OUT_OF_GAS);

    const tail = call?.hasFlag('tail') ? callee?.frame : undefined;
    const returned = call?.host.name === 'seal_return' && !call.outOfBounds ? call : undefined;
    const flags = returned?.argument('flags') ?? 0;
    if (committed || flags === REVERT || tail?.outcome === 'reverted') {
      frame.outcome = committed ? 'succeeded' : 'reverted';
      frame.output = returned?.data ?? tail?.output ?? frame.output;
    } else if (flags > REVERT) this.#fail('InvalidCallFlags');
    else if (returned || this.#exited) this.#fail('StorageDepositLimitExhausted');
    else if (callee) this.#fail(callee.frame.trap ?? 'OutputBufferTooSmall');
    else if (call) this.#fail(explain(call));
    else this.endedUnseen = true;
  }

  /**
   * Takes what the shadow's meter lost between the frame's last signal and its caller's next,
   * and gives all that the caller pays for the frame.
   */
  settle(lost: number): number {
    let callersPart = 0;
    if (this.endedUnseen && lost < 0) this.exhaust('loop');
    else if (this.endedUnseen) this.#spendOnOwnCode(lost);
    else {
      // The rest is for copying the output to the caller.
      const returns = this.call?.host.name === 'seal_return' && !this.record.cut;
      const own = returns ? Math.min(lost, returnRefTime(this.call?.data.length ?? 0)) : 0;
      this.meter.used += own;
      callersPart = this.record.cut ? 0 : lost - own;
    }
    this.frame.refTime = BigInt(Math.round(this.meter.used));
    return this.meter.used + callersPart;
  }

  /** The frame's own instructions ran out of weight. */
  exhaust(how: 'loop' | 'shortfall'): void {
    const paysAll = (how === 'shortfall') !== (this.setting.assumption === 'unusual');
    if (paysAll) this.meter.used = this.meter.limit;
    this.overranAfter = this.record.signals;
    this.record.cut = true;
    this.#fail(OUT_OF_GAS);
  }

  *#afterCall(call: HostCall, signal: Signal): Exchange<void> {
    const { callee, meter } = this;
    if (callee) meter.resumedAt = callee.meter.resumedAt;
    const spent = meter.spentUntil(signal) - (callee?.probesChargedAgain ?? 0);
    const cost = callee ? callee.settle(spent) : spent;
    this.callee = undefined;
    if (!this.#require(cost + refundedRefTime(call))) {
      meter.used = Math.min(meter.limit, meter.used + (callee ? cost : 0));
      return;
    }
    meter.used += cost;
    this.call = undefined;
    yield* call.finish(signal);
    if (call.host.name === 'input' && !this.setting.knowsInput) {
      this.frame.input = yield* call.output();
    } else if (call.host.name === 'gas_left') {
      const answer = BigInt(Math.max(0, Math.round(meter.left)));
      this.record.gasAnswers.push(answer);
      yield* answerGasLeft(call, answer);
    }
  }

  #spendOnOwnCode(refTime: number): void {
    if (this.#require(refTime)) this.meter.used += refTime;
    else this.exhaust('shortfall');
  }

  #require(refTime: number): boolean {
    const allowance = this.setting.assumption === 'lenient' ? LENIENCE : 0;
    this.record.cut ||= refTime > this.meter.left + allowance;
    return !this.record.cut;
  }

  #fail(error: string): void {
    const step = this.call?.step;
    if (step?.kind === 'failedCall') step.error = error;
    if (step?.kind === 'storage') step.unfinished = true;
    this.record.outOfWeight = error === OUT_OF_GAS;
    this.frame.outcome = error === OUT_OF_GAS ? 'outOfWeight' : 'trapped';
    if (error !== OUT_OF_GAS) this.frame.trap = error;
    else this.frame.exhausted = this.record.cut ? 'refTime' : 'proofSize';
  }
}
