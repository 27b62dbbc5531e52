// What a run produces, and what report.json holds. It is plain JSON, so that results can cross
// processes and be merged. Integers that may pass 2^53 are decimal strings.

import type { Warning } from '../base/warning';
import type { CoverageData } from '../coverage/data';
import type { FuzzReport } from '../fuzz/statistics';
import type { WeightSamples } from '../devnet/weight-sampler';
import type { CallTrace, Log } from '../trace/call-trace';

export const REPORT_VERSION = 1;

export type Status = 'passed' | 'failed' | 'skipped';

/** A decoded value, with integers as decimal strings and known addresses as their names. */
export type Json = null | boolean | number | string | Json[] | { [name: string]: Json };

export interface WeightResult {
  refTime: string;
  proofSize: string;
}

export interface EventResult {
  /** `token.Transfer` for a contract's event, `Balances.Transfer` for a pallet's. */
  name: string;
  fields: Json;
}

/** A line of a scenario file, or of a file that it includes. */
export interface SourceLine {
  /** Relative to the working directory, with forward slashes. */
  file: string;
  line?: number;
  /** The text of that line. */
  source?: string;
}

/** What a `fuzz` step found. */
export interface Counterexample {
  /** An ordinary scenario that fails, relative to the working directory. */
  file: string;
  /** How many are left after shrinking. Time that passes is not counted. */
  actions: number;
  /** Those actions, as they are written in the file. */
  steps: string;
}

export interface Failure extends SourceLine {
  /**
   * `expectation`: the chain did something other than what the file says (exit code 1).
   * `deadline`: a step or the scenario took too long (1).
   * `input`: the file, or one that it names, is wrong (2).
   * `environment`: the machine or a node failed (3).
   */
  kind: 'expectation' | 'deadline' | 'input' | 'environment';
  message: string;
  /** Both are ready to print, and may have several lines. */
  expected?: string;
  actual?: string;
  /** The decoded error, such as `token.transfer reverted: InsufficientBalance`. */
  reason?: string;
  hint?: string;
  /** Of a set-up that failed, or of a counterexample's last action. A failed step has its own. */
  trace?: CallTrace;
  counterexample?: Counterexample;
}

/** One user operation of an `op` or `bundle` step. */
export interface OperationResult {
  /** Its `as` label, or else the name of its account. */
  label: string;
  hash?: string;
  status: 'succeeded' | 'reverted' | 'rejected' | 'pooled';
  /** What its account or paymaster was charged. */
  cost?: string;
  reason?: string;
}

/** A message that a step set off between chains. */
export interface XcmResult {
  /** The name of a chain, or `relay`. */
  from: string;
  to: string;
  instructions: Json;
  /** How it ended on arrival, in words: `succeeded`, `failed: Xcm.Barrier`. */
  outcome: string;
  reason?: string;
  events: EventResult[];
}

/** A `repeat` has no result of its own: the steps inside it have one for each time that they ran. */
export interface StepResult extends SourceLine {
  line: number;
  /** The step's own key, such as `call` or `op`. */
  kind: string;
  /** What the step acts on: `token.transfer` for a `call`, `wallet` for an `op`. */
  label: string;
  /** What it sends, under a name that is the same in every scenario: `psp22_token.PSP22::transfer`. */
  message?: string;
  /** The pass of each `repeat` around the step, outermost first, counting from 1. */
  iteration?: number[];
  /** `skipped` when the step was not reached. */
  status: Status;
  /**
   * The gas that the pallet reports as consumed, by the call or by the whole bundle.
   * For `transfer` and `tx` it is the extrinsic's weight, and for steps that run nothing it is zero.
   */
  weight: WeightResult;
  /** Negative for a refund. */
  storageDeposit?: string;
  /** What the extrinsic's signer paid for it. */
  fee?: string;
  /** Of the chain's token, if they are not 12. */
  decimals?: number;
  /** How the call ended, in words: `succeeded`, `reverted: InsufficientBalance`. */
  outcome?: string;
  returned?: Json;
  events: EventResult[];
  operations?: OperationResult[];
  /** Absent if it sent none. */
  xcm?: XcmResult[];
  fuzz?: FuzzReport;
  /** Of a failed step, and of others on request. */
  trace?: CallTrace;
  /** What contracts printed, on request. */
  logs?: Log[];
}

export interface ScenarioResult {
  name: string;
  file: string;
  line: number;
  /** The scenario's position in the whole suite. Merged results are put in this order. */
  index: number;
  tags: string[];
  status: Status;
  skipReason?: string;
  /** Why it failed. Without a failed step, it failed before the first one. */
  failure?: Failure;
  /** How it tested less than it seems to. Absent if there is none. */
  warnings?: Warning[];
  steps: StepResult[];
  /** What contracts printed in its set-up, on request. */
  logs?: Log[];
  /** Of this scenario alone, whatever ran before it. */
  coverage?: CoverageData;
  /** Only `weights table` asks for these. */
  messageWeights?: WeightSamples;
  durationMs: number;
}

export interface RunResult {
  version: typeof REPORT_VERSION;
  passed: number;
  failed: number;
  skipped: number;
  /** The run was stopped from outside, and what it had not finished counts as skipped. */
  interrupted: boolean;
  durationMs: number;
  scenarios: ScenarioResult[];
}

/** Puts the results of scenarios in order and counts them. */
export function summarise(
  results: readonly ScenarioResult[],
  run: Pick<RunResult, 'interrupted' | 'durationMs'>,
): RunResult {
  const count = (status: Status): number =>
    results.filter((result) => result.status === status).length;
  return {
    version: REPORT_VERSION,
    passed: count('passed'),
    failed: count('failed'),
    skipped: count('skipped'),
    interrupted: run.interrupted,
    durationMs: run.durationMs,
    scenarios: results.toSorted((a, b) => a.index - b.index),
  };
}

export const EXIT_CODES: Record<Failure['kind'], 1 | 2 | 3> = {
  expectation: 1,
  deadline: 1,
  input: 2,
  environment: 3,
};

/** The exit code of the gravest failure, or 0. */
export function exitCodeOf(run: RunResult): number {
  return run.scenarios.reduce(
    (code, { failure }) => Math.max(code, failure ? EXIT_CODES[failure.kind] : 0),
    0,
  );
}
