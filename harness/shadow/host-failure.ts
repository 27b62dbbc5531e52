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
}

/** The pallet's error for a host call that ended its frame before any callee started. */
export function explainFailure(call: HostCall, context: FailureContext): string {
  const { step, host } = call;
  if (call.outOfBounds) return 'OutOfBounds';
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
  // A shadow has ref_time to spare, so it must have run out of proof size.
  return TAKES_PROOF.test(host.name) ? OUT_OF_GAS : `${host.name} failed`;
}
