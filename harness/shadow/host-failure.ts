import { childFrames, type Frame } from '../trace/frame';
import type { HostCall } from './host-call';

// The pallet tells a caller only that its callee trapped. When a frame ends inside a host call,
// these work out why, from the call and from how far the pallet got with it.

export const OUT_OF_GAS = 'OutOfGas';

/** The largest storage value, which the pallet charges for before it knows the real size. */
const MAX_VALUE_LENGTH = 16_384;
const MAX_KEY_LENGTH = 128;
const MAX_TOPICS = 4;

/** The ref_time of each byte of the old value, in the pallet's own benchmarks. */
const PER_OLD_BYTE: Record<string, number> = {
  get_storage: 603,
  set_storage: 39,
  clear_storage: 88,
  contains_storage: 77,
  take_storage: 625,
};

/** What the pallet charges before a storage call and refunds after it. The frame must have it. */
export function refundedRefTime({ host, reached }: HostCall): number {
  return (PER_OLD_BYTE[host.name] ?? 0) * (MAX_VALUE_LENGTH - (reached?.found?.length ?? 0));
}

/** What `seal_return` costs in those benchmarks. No signal can follow it to measure it. */
export function returnRefTime(outputLength: number): number {
  return 425_173 + 411 * outputLength;
}

const MUTATES =
  /^((set|clear|take)_storage|transfer|instantiate|terminate|deposit_event|set_code_hash|(un)?lock_delegate_dependency|call_runtime|xcm_\w+)$/;
const TAKES_PROOF =
  /^((get|set|clear|contains|take)_storage|call|delegate_call|instantiate|is_contract|code_hash|deposit_event|weight_to_fee|instantiation_nonce|transfer|balance|set_code_hash)$/;

export interface FailureContext {
  readOnly: boolean;
  /** A frame of the callee is on the stack, and does not allow reentry. */
  reentryDenied: boolean;
  stackFull: boolean;
  /** The frames that are running. The last made the call. */
  stack: readonly Frame[];
}

const ALL_FLAGS = 0b11111;
/** Besides running out of ref_time, each of these has only one way to fail. */
const ONLY_FAILURES: [RegExp, string][] = [
  [/^(hash_\w+|ecdsa_\w+|sr25519_verify)$/, 'OutOfBounds'],
  [/^unlock_delegate_dependency$/, 'DelegateDependencyNotFound'],
  [/^set_transient_storage$/, 'OutOfTransientStorage'],
  [/^random$/, 'RandomSubjectTooLong'],
];

/** The errors that follow from what the frame and its callers have done so far. */
function failureInStack({ step }: HostCall, stack: readonly Frame[]): string | undefined {
  const [frame, ...callers] = stack.toReversed();
  if (!frame) return undefined;
  if (step.name === 'input') {
    const forwarded = childFrames(frame).some(({ input }) => input === frame.input);
    return forwarded ? 'InputForwarded' : 'OutputBufferTooSmall';
  }
  if (step.kind === 'terminate') {
    if (callers.some(({ address }) => address === frame.address)) return 'TerminatedWhileReentrant';
    return frame.kind === 'instantiate' ? 'TerminatedInConstructor' : undefined;
  }
  if (step.kind !== 'code' || step.name !== 'lock_delegate_dependency') return undefined;
  if (step.codeHash === frame.codeHash) return 'CannotAddSelfAsDelegateDependency';
  const last = frame.steps.findLast(
    (other) => other !== step && other.kind === 'code' && other.codeHash === step.codeHash,
  );
  return last?.name === step.name ? 'DelegateDependencyAlreadyExists' : undefined;
}

/** The pallet's error for a host call that ended its frame before any callee started. */
export function explainFailure(call: HostCall, context: FailureContext): string {
  const { step, host } = call;
  if (call.outOfBounds) return 'OutOfBounds';
  const hasBadFlags =
    (call.argument('flags') ?? 0) > ALL_FLAGS ||
    (step.name === 'delegate_call' && call.hasFlag('reentry'));
  if (step.kind === 'failedCall' && hasBadFlags) return 'InvalidCallFlags';
  const pays = step.kind === 'failedCall' && step.value > 0n;
  const readOnly = context.readOnly || (pays && call.hasFlag('readOnly'));
  if (readOnly && (pays || MUTATES.test(host.name))) return 'StateChangeDenied';
  if (step.kind === 'failedCall') {
    if (context.reentryDenied) return 'ReentranceDenied';
    if (context.stackFull) return 'MaxCallDepthReached';
    if (step.name === 'instantiate' && call.reached) return 'DuplicateContract';
  } else if (step.kind === 'storage' || step.kind === 'event') {
    if (call.data.length > MAX_VALUE_LENGTH) return 'ValueTooLarge';
    if (step.kind === 'event' && step.topics.length > MAX_TOPICS) return 'TooManyTopics';
    if (step.kind === 'storage' && step.key.length > MAX_KEY_LENGTH) return 'DecodingFailed';
    if (call.reached) return 'OutputBufferTooSmall';
  }
  const known =
    failureInStack(call, context.stack) ??
    ONLY_FAILURES.find(([names]) => names.test(host.name))?.[1];
  if (known) return known;
  // A shadow has ref_time to spare, so it must have run out of proof size.
  return TAKES_PROOF.test(host.name) ? OUT_OF_GAS : `${host.name} failed`;
}
