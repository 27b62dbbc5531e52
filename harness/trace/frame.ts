import type { Address } from '../base/address';
import { toHex, type Hex } from '../base/bytes';
import type { Weight } from '../base/weight';

/** `outOfWeight` is either dimension; any other abrupt end is `trapped`. */
export type FrameOutcome = 'succeeded' | 'reverted' | 'trapped' | 'outOfWeight';

/** A place in Rust source. One in a library has no `function` and no `source`. */
export interface SourceLine {
  function?: string;
  file: string;
  line: number;
  column: number;
  /** The line's text, without its indent. */
  source?: string;
}

/** One run of a contract's code. */
export interface Frame {
  kind: 'call' | 'delegate' | 'instantiate';
  /** Under a delegate call, the caller of the frame that delegated. */
  caller: Address;
  /** Whose storage and balance the code used. */
  address: Address;
  codeHash: Hex;
  /** The mocks in its code. Each answers the inputs that start with its own. */
  mocks?: readonly { input: Hex }[] | undefined;
  value: bigint;
  input: Uint8Array;
  output: Uint8Array;
  outcome: FrameOutcome;
  /** Why it trapped, where that was not a panic: an error of pallet-contracts. */
  trap?: string;
  /** The message of its panic. */
  panic?: string;
  /** The Rust call stack with which it trapped, the innermost call first. */
  stack?: SourceLine[];
  /** Why a panic has no stack, if the user can mend that. */
  noStack?: string | undefined;
  /** Which dimension of weight it ran out of. */
  exhausted?: keyof Weight;
  /** Consumed by the frame and those inside it. Loading its code is charged to its caller. */
  refTime: bigint;
  /** What it had when it started. */
  refTimeLimit: bigint;
  /** Its host calls, in order. */
  steps: Step[];
}

export function isMocked({ mocks, input }: Pick<Frame, 'mocks' | 'input'>): boolean {
  return mocks?.some((mock) => toHex(input).startsWith(mock.input)) ?? false;
}

export type CallName = 'call' | 'delegate_call' | 'instantiate';

/** `name` is always the host function's, without `seal_`. */
export type Step =
  | { kind: 'frame'; name: CallName; frame: Frame }
  | FailedCall
  | StorageAccess
  | { kind: 'transfer'; name: 'transfer'; to: Address; value: bigint; succeeded: boolean }
  | { kind: 'lookup'; name: 'is_contract' | 'code_hash'; target: Address; found: boolean }
  | { kind: 'event'; name: 'deposit_event'; topics: Hex[]; data: Uint8Array }
  /** `set_code_hash`, `lock_delegate_dependency` and `unlock_delegate_dependency`. */
  | { kind: 'code'; name: string; codeHash: Hex }
  | { kind: 'terminate'; name: 'terminate'; beneficiary: Address }
  | { kind: 'debug'; name: 'debug_message'; text: string }
  /** Any other function, and any whose arguments could not be read. */
  | { kind: 'host'; name: string };

/** A call whose callee never started. */
export interface FailedCall {
  kind: 'failedCall';
  name: CallName;
  /** An address for `call`, otherwise a code hash. */
  target: string;
  value: bigint;
  input: Uint8Array;
  /** `NotCallable`, `CodeNotFound` or `TransferFailed`; or else what ended the caller. */
  error: string;
}

export interface StorageAccess {
  kind: 'storage';
  name: string;
  /** Clearing and taking are writes. */
  access: 'read' | 'write';
  transient: boolean;
  /** As the contract gave it, unhashed. */
  key: Uint8Array;
  /** What was read or written; `undefined` for nothing, and for `contains_*`. */
  value: Uint8Array | undefined;
  /** Whether the key held a value before. */
  existed: boolean;
  /** The frame ended inside this call, so nothing was read or written. */
  unfinished?: true;
}

/** Why a trace cannot be trusted. */
export type TraceProblem =
  /** This code could not be probed, for instance because that would pass `MaxCodeLen`. */
  | { kind: 'unprobed'; codeHash: Hex; message: string }
  /** The shadow went another way than the real run. */
  | { kind: 'disagrees'; message: string }
  | { kind: 'tooLong'; message: string };

export function childFrames(frame: Frame): Frame[] {
  return frame.steps.flatMap((step) => (step.kind === 'frame' ? [step.frame] : []));
}

/** The frame and all inside it, in the order in which they started. */
export function allFrames(frame: Frame): Frame[] {
  return [frame, ...childFrames(frame).flatMap(allFrames)];
}

/** One host call in a tree of frames. It does not depend on which other host calls were recorded. */
export interface StepLocation {
  /** From the root on, the place of each frame among the frames that its caller started. */
  readonly frames: readonly number[];
  readonly name: string;
  /** How many calls of this function the frame had made before. */
  readonly earlier: number;
}

export function locateStep(frames: readonly number[], { steps }: Frame, step: Step): StepLocation {
  const { name } = step;
  return { frames, name, earlier: steps.filter((each) => each.name === name).indexOf(step) };
}

export function findStep(root: Frame, { frames, name, earlier }: StepLocation): Step | undefined {
  const frame = frames.reduce<Frame | undefined>((at, index) => at && childFrames(at)[index], root);
  return frame?.steps.filter((step) => step.name === name)[earlier];
}

/** The last call or transfer of a frame, if that failed. A frame that goes on has survived it. */
export function lastFailure({ steps }: Frame): Step | undefined {
  const last = steps.findLast(({ kind }) => ['frame', 'failedCall', 'transfer'].includes(kind));
  if (last?.kind === 'frame') return last.frame.outcome === 'succeeded' ? undefined : last;
  return last?.kind === 'transfer' && last.succeeded ? undefined : last;
}

/** A frame that failed, the callee that it failed after, and so on to the one that failed first. */
export function failurePath(frame: Frame): Frame[] {
  const step = lastFailure(frame);
  return [frame, ...(step?.kind === 'frame' ? failurePath(step.frame) : [])];
}
