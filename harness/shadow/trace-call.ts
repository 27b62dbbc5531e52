import { toHex, type Hex } from '../base/bytes';
import { DeadlineError } from '../base/errors';
import { blake2_256 } from '../base/hash';
import type { Sandbox } from '../chain/chain';
import { dryRun, dryUpload, type ContractResult } from '../contract/dry-run';
import { hasEarlierMeter } from '../contract/earlier-pallets';
import { meteringOf } from '../contract/metering';
import { defaultWeightLimit, type ContractRequest } from '../contract/request';
import type { Frame, TraceProblem } from '../trace/frame';
import { compareDetails, compareResults } from './agreement';
import { Channel, type Listener, ShadowError } from './channel';
import type { Assumption, FrameRecord } from './open-frame';
import { FrameRecorder, type RecorderOptions, RESERVE, BudgetError } from './recorder';

export interface RecordedCall {
  /** The frames that the origin started. One that failed before any code ran has none. */
  roots: Frame[];
  /** When it is set, the frames are not to be trusted. */
  problem: TraceProblem | undefined;
  /** For each frame, in the order in which they started. */
  records: FrameRecord[];
}

export interface RawTrace extends RecordedCall {
  /** The result of the unmodified code, which is the only one that counts. */
  real: ContractResult;
  root: Frame | undefined;
  /** What the shadow found the call to consume, without the probes' own cost. */
  refTime: bigint;
  /** The ref_time that was enough for the shadow. */
  budget: number;
}

export interface TraceOptions {
  /** The request's result on this state, if the caller has it already. */
  real?: ContractResult | undefined;
  /** Code of which only calls, `gas_left` and the end are recorded, which is faster. */
  light?: ReadonlySet<Hex> | undefined;
}

/** For the probes of about 500 host calls. An endless loop uses all of it, so it starts small. */
const FIRST_HEADROOM = 3 * RESERVE;
/** Enough for loading the probes of a thousand frames, where that takes proof. */
const PROBES_PROOF_SIZE = 16n * 2n ** 20n;
const HEADROOM_GROWTH = 6;
const MAX_RUNS = 6;

export function disagreement(difference: string | undefined): TraceProblem | undefined {
  if (difference === undefined) return undefined;
  const message = `The call behaved differently when it was repeated for tracing: ${difference}`;
  return { kind: 'disagrees', message };
}

/** Gives the problem that ended a shadow run, and throws any other error again. */
export function asProblem(error: unknown): TraceProblem {
  if (error instanceof ShadowError) return error.problem;
  if (!(error instanceof DeadlineError || error instanceof BudgetError)) throw error;
  return { kind: 'tooLong', message: 'It runs too long to be traced' };
}

/** Runs a request with probed code and this much ref_time. The sandbox is left as it was. */
export async function runShadow(
  sandbox: Sandbox,
  request: ContractRequest,
  budget: number,
  observer: Channel<Listener>,
): Promise<ContractResult> {
  const { metadata } = sandbox;
  const given = (request.weightLimit ?? defaultWeightLimit(metadata)).proofSize;
  const proofSize = hasEarlierMeter(metadata) ? given + PROBES_PROOF_SIZE : given;
  const raised = { ...request, weightLimit: { refTime: BigInt(Math.ceil(budget)), proofSize } };
  if ('to' in raised || typeof raised.code === 'string')
    return dryRun(sandbox, raised, { observer });

  // Probed code is swapped in when the pallet reads code from storage, so upload this code first.
  const copy = sandbox.copy();
  await dryUpload(copy, raised.origin, raised.code);
  const { code, weightLimit } = raised;
  // Loading it from there costs a byte of proof for each byte.
  const loading = { ...weightLimit, proofSize: proofSize + BigInt(code.length) };
  const stored = { ...raised, code: toHex(blake2_256(code)), weightLimit: loading };
  return dryRun(copy, stored, { observer });
}

async function recordCall(
  sandbox: Sandbox,
  request: ContractRequest,
  { real, light, assumption }: TraceOptions & { real: ContractResult; assumption: Assumption },
): Promise<RawTrace> {
  const { metadata } = sandbox;
  const consumed = Number(real.gasConsumed.refTime);
  const refTimeLimit = Number((request.weightLimit ?? defaultWeightLimit(metadata)).refTime);
  const kind = 'to' in request ? 'call' : 'instantiate';
  const overruns: RecorderOptions['overruns'] = new Map();
  const metering = await meteringOf(sandbox);

  for (let run = 1, headroom = FIRST_HEADROOM + metering.loadAdvance + consumed; ; run++) {
    const budget = consumed + headroom;
    const limits = { kind, input: request.input, refTimeLimit, budget, consumed } as const;
    const options = { metadata, origin: request.origin, light, assumption, overruns, metering };
    const channel = new Channel(metadata, () => new FrameRecorder({ ...options, request: limits }));
    const knownOverruns = overruns.size;
    try {
      const shadow = await runShadow(sandbox, request, budget, channel);
      const uploads = 'code' in request && typeof request.code !== 'string';
      return { ...conclude(channel.listener, { real, shadow, budget, uploads }), real, budget };
    } catch (error) {
      if (!(error instanceof BudgetError) || run === MAX_RUNS) throw error;
      if (overruns.size === knownOverruns) headroom *= HEADROOM_GROWTH;
    }
  }
}

function conclude(
  recorder: FrameRecorder,
  run: { real: ContractResult; shadow: ContractResult; budget: number; uploads: boolean },
): Omit<RawTrace, 'real' | 'budget'> {
  const { real, shadow } = run;
  const records = recorder.frames.map(({ record }) => record);
  const [open] = recorder.roots;
  if (!open) {
    const problem = disagreement(compareResults(real, shadow, false));
    return { root: undefined, roots: [], records, problem, refTime: real.gasConsumed.refTime };
  }

  const budgetExhausted = open.endedUnseen && shadow.error?.name === 'Contracts.OutOfGas';
  const lost = open.meter.resumedAt - (run.budget - Number(shadow.gasConsumed.refTime));
  const refTime = (run.uploads ? 0 : recorder.loadCost) + open.settle(budgetExhausted ? -1 : lost);
  const root = open.frame;
  const difference =
    compareResults(real, shadow, open.record.cut) ?? compareDetails(real, root, refTime);
  if (!difference && real.error && root.outcome !== 'succeeded') {
    // For the first frame the pallet reports the error, which is surer than our inference.
    const error = real.error.name.replace(/^Contracts\./, '');
    root.outcome = error === 'OutOfGas' ? 'outOfWeight' : 'trapped';
    if (error === 'OutOfGas' || error === 'ContractTrapped') delete root.trap;
    else root.trap = error;
    if (error === 'OutOfGas') root.exhausted ??= 'proofSize';
    else delete root.exhausted;
  }
  const problem = disagreement(difference);
  return { root, roots: [root], records, problem, refTime: BigInt(Math.round(refTime)) };
}

/** Runs a request as it is, and again with probes to see inside it. The sandbox is not changed. */
export async function traceCall(
  sandbox: Sandbox,
  request: ContractRequest,
  options: TraceOptions = {},
): Promise<RawTrace> {
  const real = options.real ?? (await dryRun(sandbox, request));
  const attempt = (assumption: Assumption): Promise<RawTrace> =>
    recordCall(sandbox, request, { ...options, real, assumption });
  try {
    const first = await attempt('usual');
    // The assumptions differ only in what a frame is charged when it runs out of weight. So
    // another one can mend a disagreement only if some frame did.
    if (!first.problem || !first.records.some(({ cut }) => cut)) return first;
    for (const assumption of ['unusual', 'lenient'] as const) {
      const trace = await attempt(assumption);
      if (!trace.problem) return trace;
    }
    return first;
  } catch (error) {
    const nothing = { root: undefined, roots: [], records: [], refTime: 0n, budget: 0 };
    return { ...nothing, real, problem: asProblem(error) };
  }
}
