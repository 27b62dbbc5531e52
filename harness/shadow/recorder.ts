import { toAddress, type Address } from '../base/address';
import { NO_BYTES, type Hex } from '../base/bytes';
import { memoize } from '../base/memo';
import type { RuntimeMetadata } from '../chain/metadata';
import type { Metering } from '../contract/metering';
import { ScaleReader } from '../scale/reader';
import type { Frame } from '../trace/frame';
import type { Listener, LoadedCode } from './channel';
import { BALANCE_LENGTH, type HostCall } from './host-call';
import { explainFailure } from './host-failure';
import { Meter } from './meter';
import { type Assumption, OpenFrame } from './open-frame';
import { Calibration, type ProbeCosts } from './probe-costs';
import type { ProbedBuild, ProbeDepth } from './probes/instrument';
import { answer, type Signal, SITE, type Exchange } from './probes/signal';

/** More than any one host call costs, so that the shadow's own meter never fails one. */
export const RESERVE = 5_000_000_000;
/** The frames of the usual `CallStack`, with the first. Metadata does not give the number. */
const MAX_DEPTH = 24;
const KINDS: Record<string, Frame['kind']> = {
  delegate_call: 'delegate',
  instantiate: 'instantiate',
};

/** The shadow's budget of ref_time got too low for the run to be trusted. It must be repeated. */
export class BudgetError extends Error {}

export interface RecorderOptions {
  metadata: RuntimeMetadata;
  origin: Address;
  metering: Metering;
  /** Absent for an extrinsic, which may hold several calls, and whose limits cannot be raised. */
  request?: {
    kind: Frame['kind'];
    input: Uint8Array;
    refTimeLimit: number;
    /** The limit that the shadow got in its place. */
    budget: number;
    /** What the real run consumed. */
    consumed: number;
  };
  light?: ReadonlySet<Hex> | undefined;
  assumption: Assumption;
  /** By their order, the frames known to run out of weight. Each run adds those that it finds. */
  overruns: Map<number, { afterSignals: number; used: number }>;
}

const knownCosts = memoize<RuntimeMetadata, WeakMap<ProbedBuild, ProbeCosts>>(() => new WeakMap());

/** Builds the frames of a shadow run, and holds each to the limit that it really had. */
export class FrameRecorder implements Listener {
  readonly roots: OpenFrame[] = [];
  /** In the order in which they started. */
  readonly frames: OpenFrame[] = [];
  /** What the pallet took for loading the first frame's code. */
  loadCost = 0;
  readonly #stack: OpenFrame[] = [];
  readonly #costs: WeakMap<ProbedBuild, ProbeCosts>;
  #starting: (LoadedCode & { gasLeft: number; calibration: Calibration }) | undefined;

  constructor(private readonly options: RecorderOptions) {
    this.#costs = knownCosts(options.metadata);
  }

  choose(codeHash: Hex): { depth: ProbeDepth } {
    return { depth: this.options.light?.has(codeHash) ? 'light' : 'full' };
  }

  enter(code: LoadedCode, { gasLeft }: Signal): Exchange {
    this.#starting = { ...code, gasLeft, calibration: new Calibration(code.build) };
    return answer(this.#costs.has(code.build) ? 'proceed' : 'calibrate');
  }

  *onSignal(signal: Signal): Exchange {
    const starting = this.#starting;
    if (starting && signal.site !== SITE.ready) return yield* starting.calibration.onSignal(signal);
    const open = starting ? this.#open(starting, signal) : this.#stack.at(-1);
    if (!open) return 'proceed';
    const { callee } = open;
    if (callee?.endedUnseen && signal.gasLeft < RESERVE / 2) this.#budgetExhausted(callee);
    if (!starting) yield* open.onSignal(signal);
    open.meter.resume(signal);

    for (const frame of callee ? [callee, open] : [open]) this.#rememberOverrun(frame);
    const known = this.#knownOverrun(open);
    if (known?.afterSignals === open.record.signals) {
      open.record.cut = true;
      open.meter.used = known.used;
    }
    this.#checkBudget(signal);
    return open.record.cut ? 'trap' : 'proceed';
  }

  reached(found: Uint8Array | undefined): void {
    const call = this.#stack.at(-1)?.call;
    if (call) call.reached ??= { found };
  }

  leave(committed: boolean): void {
    if (this.#starting) throw new BudgetError();
    const open = this.#stack.at(-1);
    if (open?.callee?.endedUnseen) this.#budgetExhausted(open.callee);
    open?.close(committed, (call) => this.#explain(call));
    this.#stack.pop();
  }

  #open(
    starting: LoadedCode & { gasLeft: number; calibration: Calibration },
    ready: Signal,
  ): OpenFrame {
    const { build, codeHash, calibration } = starting;
    const { request, assumption, metering } = this.options;
    const known = this.#costs.get(build);
    const costs = known ?? calibration.costs();
    this.#costs.set(build, costs);
    this.#starting = undefined;

    // The probe passes no limit, so a frame starts with all that the shadow's meter has.
    const start = starting.gasLeft + costs.entry;
    const parent = this.#stack.at(-1);
    const before = parent?.meter.resumedAt ?? request?.budget;
    const forProbes = starting.addedBytes * metering.perByteRead;
    const baseCost = before === undefined ? 0 : before - start - forProbes;
    const available = (parent?.meter.left ?? request?.refTimeLimit ?? start) - baseCost;
    const limit = Math.max(0, Math.min(parent?.call?.argument('limit') || Infinity, available));

    const kind = parent ? (KINDS[parent.call?.host.name ?? ''] ?? 'call') : request?.kind;
    const identity = new ScaleReader(new Uint8Array(ready.args.buffer, ready.args.byteOffset));
    const frame: Frame = {
      kind: kind ?? 'call',
      caller: parent?.frame[kind === 'delegate' ? 'caller' : 'address'] ?? this.options.origin,
      address: toAddress(identity.bytes(32)),
      codeHash,
      ...(starting.mocks && { mocks: starting.mocks }),
      value: identity.unsigned(BALANCE_LENGTH),
      input: parent?.call?.data ?? request?.input ?? NO_BYTES,
      output: NO_BYTES,
      outcome: 'trapped',
      refTime: 0n,
      refTimeLimit: BigInt(Math.round(limit)),
      steps: [],
    };
    const knowsInput = parent !== undefined || request !== undefined;
    const meter = new Meter(limit, costs, known === undefined);
    const open = new OpenFrame(frame, meter, {
      build,
      assumption,
      knowsInput,
      start: metering.chargesTwice ? start : undefined,
    });
    open.record.cut = available < 0;
    if (parent) parent.startCallee(open, baseCost);
    else {
      this.roots.push(open);
      this.loadCost = baseCost;
    }
    this.frames.push(open);
    this.#stack.push(open);
    return open;
  }

  #knownOverrun(open: OpenFrame): { afterSignals: number; used: number } | undefined {
    const { overruns } = this.options;
    return overruns.size > 0 ? overruns.get(this.frames.lastIndexOf(open)) : undefined;
  }

  #rememberOverrun(open: OpenFrame): void {
    if (open.overranAfter === undefined) return;
    const overrun = { afterSignals: open.overranAfter, used: open.meter.used };
    this.options.overruns.set(this.frames.lastIndexOf(open), overrun);
  }

  /** A frame used up the shadow's budget, which was more than the real run had left: it looped. */
  #budgetExhausted(open: OpenFrame): never {
    open.exhaust('loop');
    this.#rememberOverrun(open);
    throw new BudgetError();
  }

  #checkBudget({ gasLeft }: Signal): void {
    const { request } = this.options;
    if (!request) return;
    const reserve = RESERVE + this.options.metering.loadAdvance;
    const used = this.#stack.reduce((sum, { meter }) => sum + meter.used, 0);
    if (gasLeft < reserve + Math.max(0, request.consumed - used)) throw new BudgetError();
  }

  #explain(call: HostCall): string {
    const stack = this.#stack;
    const target = call.step.kind === 'failedCall' ? call.step.target : undefined;
    const calling = stack.filter((open) => open.call?.host.name === 'call');
    return explainFailure(call, {
      readOnly: calling.some((open) => open.call !== call && open.call?.hasFlag('readOnly')),
      reentryDenied: calling.some(
        (open) => open.frame.address === target && !open.call?.hasFlag('reentry'),
      ),
      stack: stack.map(({ frame }) => frame),
      stackFull: stack.length >= MAX_DEPTH,
    });
  }
}
