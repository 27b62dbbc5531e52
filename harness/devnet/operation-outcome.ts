import type { Address } from '../base/address';
import type { Hex } from '../base/bytes';
import type { Refusal, RefusedError } from '../bundler/refusal';
import type { Receipt } from '../bundler/types';
import { decodeInput } from '../contract/input';
import { decodeRevert } from '../contract/outcome';
import { UNIT_TYPE, type Type, type Value } from '../scale/types';
import { decodeCallFailure } from '../userop/calls';
import type { Failure } from '../userop/codecs';
import type { UserOperation } from '../userop/operation';
import { SELECTORS } from '../userop/selectors';
import { describeFailure } from '../userop/validation';
import { describeRevert, type Callee } from './call';
import type { Names } from './names';
import type { ResolvedCall } from './operation-calls';
import { NOTHING_RAN, type OperationOutcome, type Outcome } from './outcome';
import type { World } from './world';

export interface SentOperation {
  readonly op: UserOperation;
  readonly hash: Hex;
  /** With these, the error of a call can be read. */
  readonly calls: readonly ResolvedCall[];
}

type Ending = Pick<Outcome, 'status' | 'error' | 'reason'>;

/** The ways in which an operation fails that are no contract's own error. */
const OWN_ERRORS = ['LimitExceeded', 'NotAContract', 'TransferFailed'];

function messageAt(names: Names, address: Address | undefined, selector: Hex): Callee | undefined {
  const { name, bundle } = (address && names.at(address)) || {};
  const message = bundle?.abi.messages.find((candidate) => candidate.selector === selector);
  return bundle && message && { label: `${name}.${message.name}`, abi: bundle.abi, message };
}

/** Every type that the error of such an operation can have. */
export function errorTypesOf(
  names: Names,
  {
    sender,
    paymaster,
    calls,
  }: { sender: Address; paymaster: Address | undefined; calls: readonly ResolvedCall[] },
): Type[] {
  const postOp = messageAt(names, paymaster, SELECTORS.postOp)?.message.errors ?? UNIT_TYPE;
  const variants = [
    ...OWN_ERRORS.map((name) => ({ name, payload: UNIT_TYPE })),
    ...(paymaster ? [{ name: 'PostOpFailed', payload: postOp }] : []),
  ].map((variant, index) => ({ ...variant, index, docs: [] }));
  // The account may be sent any of its messages, if the call data is given raw.
  const accountMessages = names.at(sender)?.bundle?.abi.messages ?? [];
  const own = accountMessages.filter(({ selector }) => selector !== SELECTORS.validateUserOp);
  const messages = [...calls.flatMap(({ callee }) => callee?.message ?? []), ...own];
  const types = new Set(messages.flatMap(({ errors }) => errors ?? []));
  return [...types, { kind: 'enum', name: 'OperationError', variants }];
}

function endingOf(
  names: Names,
  label: string,
  callee: Callee | undefined,
  failure: Failure,
): Ending {
  if (failure.tag === 'Trapped') {
    return { status: 'trapped', reason: `${label} panicked or ran out of weight` };
  }
  if (failure.tag !== 'Reverted') {
    return {
      status: 'reverted',
      error: failure.tag,
      reason: `${label} failed: ${describeFailure(failure)}`,
    };
  }
  if (!callee)
    return { status: 'reverted', reason: `${label} reverted: ${describeFailure(failure)}` };
  const revert = decodeRevert(callee.abi, callee.message, failure.value);
  const reason = `${label} reverted: ${describeRevert(revert, names)}`;
  return { status: 'reverted', error: revert.error, reason };
}

function executionEnding(names: Names, { op, calls }: SentOperation, failure: Failure): Ending {
  const inner = failure.tag === 'Reverted' ? decodeCallFailure(failure.value) : undefined;
  const call = inner && calls[inner.index];
  if (inner && call) {
    const label = calls.length > 1 ? `call ${inner.index + 1}, ${call.label},` : call.label;
    return endingOf(names, label, call.callee, inner.failure);
  }
  const label = names.nameOf(op.sender);
  const abi = names.at(op.sender)?.bundle?.abi;
  const message = abi && decodeInput(abi.messages, op.callData)?.message;
  return endingOf(names, label, message && { label, abi, message }, failure);
}

/** How an operation that was included ended. */
export function receiptEnding(names: Names, sent: SentOperation, { failed }: Receipt): Ending {
  if (!failed) return { status: 'succeeded' };
  if (failed.phase === 'execution') return executionEnding(names, sent, failed.failure);
  const { paymaster = '' } = sent.op;
  const postOp = messageAt(names, paymaster, SELECTORS.postOp);
  const { error, reason } = endingOf(
    names,
    `${names.nameOf(paymaster)}.post_op`,
    postOp,
    failed.failure,
  );
  const isOwn = failed.failure.tag === 'Reverted' && error !== undefined;
  const wrapped: Value = isOwn ? { PostOpFailed: error } : 'PostOpFailed';
  return { status: 'reverted', error: wrapped, reason };
}

export function rejectedOutcome(names: Names, refusal: Refusal, hash?: Hex): OperationOutcome {
  const { code, rule, rpcCode, message, hint } = refusal;
  return {
    ...NOTHING_RAN,
    status: 'rejected',
    rejection: { code, rule, rpcCode },
    reason: names.inText(message),
    hint: hint && names.inText(hint),
    hash,
    cost: 0n,
  };
}

export async function refusedOutcome(
  world: World,
  { refusal, evidence }: RefusedError,
  hash: Hex | undefined,
): Promise<OperationOutcome> {
  const trace = evidence && (await world.witness.simulated(evidence.request, evidence.state));
  return { ...rejectedOutcome(world.names, refusal, hash), ...(trace && { trace }) };
}
