import type { Address } from '../../base/address';
import type { Hex } from '../../base/bytes';
import type { Refusal, RefusedError } from '../../bundler/refusal';
import type { Receipt } from '../../bundler/types';
import type { ChainState } from '../../chain/chain';
import type { Artifact } from '../../contract/artifact';
import { codeHashAt } from '../../contract/contract-state';
import { decodeInput } from '../../contract/input';
import { explainFailure, findFailedCall } from '../../protocol/explain-failure';
import { SELECTORS } from '../../protocol/selectors';
import { UNIT_TYPE, type Type, type Value } from '../../scale/types';
import type { Callee } from '../callee';
import { artifactAt } from '../code-at';
import type { DevnetContext } from '../context';
import type { Names } from '../names';
import { NOTHING_RAN, type OperationOutcome, type Outcome } from '../outcome';
import type { ResolvedCall } from '../sent-operation';
import type { SentOperation } from '../sent-operation';
import { asDeclaredBy } from './call';

type Ending = Pick<Outcome, 'status' | 'error' | 'reason'>;

type Failed = NonNullable<Receipt['failed']>;

/** The ways in which an operation fails that are no contract's own error. */
const OWN_ERRORS = ['LimitExceeded', 'NotAContract', 'TransferFailed'];

function postOpOf(code: Artifact | undefined, label: string): Callee | undefined {
  const message = code?.abi.messages.find(({ selector }) => selector === SELECTORS.postOp);
  return code && message && { label, abi: code.abi, message };
}

/** Every type that the error of such an operation can have. */
export async function errorTypesOf(
  { chain, names }: DevnetContext,
  {
    sender,
    paymaster,
    calls,
  }: { sender: Address; paymaster: Address | undefined; calls: readonly ResolvedCall[] },
): Promise<Type[]> {
  const state = await chain.state();
  const sponsor = paymaster ? await artifactAt(names, state, paymaster) : undefined;
  const postOp = postOpOf(sponsor, 'post_op')?.message.errors ?? UNIT_TYPE;
  const variants = [
    ...OWN_ERRORS.map((name) => ({ name, payload: UNIT_TYPE })),
    ...(paymaster ? [{ name: 'PostOpFailed', payload: postOp }] : []),
  ].map((variant, index) => ({ ...variant, index, docs: [] }));
  // The account may be sent any of its messages, if the call data is given raw.
  const accountMessages = (await artifactAt(names, state, sender))?.abi.messages ?? [];
  const own = accountMessages.filter(({ selector }) => selector !== SELECTORS.validateUserOp);
  const messages = [...calls.flatMap(({ callee }) => callee?.message ?? []), ...own];
  const types = new Set(messages.flatMap(({ errors }) => errors ?? []));
  return [...types, { kind: 'enum', name: 'OperationError', variants }];
}

function endingOf(
  names: Names,
  label: string,
  callee: Callee | undefined,
  { failure, reason }: Failed,
): Ending {
  // The bundler has looked into a trap, and says "it panicked" or the like.
  if (failure.tag === 'Trapped' && reason) {
    return { status: 'trapped', reason: `${label}${reason.slice('it'.length)}` };
  }
  const call = { selector: callee?.message.selector, failure };
  const { status, error, text } = explainFailure(call, callee?.abi, names);
  return { status, ...(error !== undefined && { error }), reason: `${label} ${text}` };
}

async function executionEnding(
  names: Names,
  state: ChainState,
  { op, calls }: SentOperation,
  failed: Failed,
): Promise<Ending> {
  const { index = -1, failure: inner } = findFailedCall(op, failed);
  const call = calls[index];
  if (call) {
    const label = calls.length > 1 ? `call ${index + 1}, ${call.label},` : call.label;
    // The callee may have been upgraded while the operation was held.
    const codeHash = await codeHashAt(state, call.to);
    const code = codeHash && names.code.find(codeHash) && names.artifactFor(call.to, codeHash);
    return endingOf(names, label, call.callee && asDeclaredBy(call.callee, code), {
      ...failed,
      failure: inner,
    });
  }
  const label = names.nameOf(op.sender);
  const abi = (await artifactAt(names, state, op.sender))?.abi;
  const message = abi && decodeInput(abi.messages, op.callData)?.message;
  return endingOf(names, label, message && { label, abi, message }, failed);
}

/** How an operation that was included ended. `state` is the one that its block left. */
export async function receiptEnding(
  names: Names,
  state: ChainState,
  sent: SentOperation,
  { failed }: Pick<Receipt, 'failed'>,
): Promise<Ending> {
  if (!failed) return { status: 'succeeded' };
  if (failed.phase === 'execution') return executionEnding(names, state, sent, failed);
  const { paymaster = '' } = sent.op;
  const label = `${names.nameOf(paymaster)}.post_op`;
  const postOp = postOpOf(await artifactAt(names, state, paymaster), label);
  const { error, reason } = endingOf(names, label, postOp, failed);
  const isOwn = failed.failure.tag === 'Reverted' && error !== undefined;
  const wrapped: Value = isOwn ? { PostOpFailed: error } : 'PostOpFailed';
  const first = failed.earlier && (await executionEnding(names, state, sent, failed.earlier));
  const why = first ? `${reason}, after ${first.reason}` : reason;
  return { status: 'reverted', error: wrapped, reason: why };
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
  devnet: DevnetContext,
  { refusal, evidence }: Pick<RefusedError, 'refusal' | 'evidence'>,
  hash: Hex | undefined,
): Promise<OperationOutcome> {
  const traced =
    evidence && (await devnet.tracing.refused(evidence.request, evidence.state, refusal));
  return { ...rejectedOutcome(devnet.names, refusal, hash), ...traced };
}
