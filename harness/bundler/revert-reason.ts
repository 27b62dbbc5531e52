// Decodes why a contract reverted. The same bytes are another error in each contract, so
// they are read only with the ABI of the code that gave them.

import type { Hex } from '../base/bytes';
import type { ChainState } from '../chain/chain';
import { findFixture } from '../contract/code-registry';
import { codeHashAt } from '../contract/contract-state';
import type { Failure } from '../protocol/codecs';
import { explainFailure, findFailedCall, type FailedCall } from '../protocol/explain-failure';
import type { UserOperation } from '../protocol/operation';
import { SELECTORS } from '../protocol/selectors';
import { describeFailure, describeRefusal } from '../protocol/validation';
import type { TraceFrame } from '../trace/call-trace';
import type { Labels, Role } from './entities';
import {
  executionFailureIn,
  simulatedTrap,
  trapIn,
  trapReason,
  withTrap,
  type BundleRun,
} from './explain-trap';
import { RefusedError } from './refusal';
import type { FailedPhase, Receipt } from './types';

/** Where to find out whose code is at an address. */
export interface Lookup {
  readonly state: ChainState;
  readonly labels: Labels | undefined;
}

const VALIDATES: Record<Role, Hex> = {
  factory: SELECTORS.createAccount,
  account: SELECTORS.validateUserOp,
  paymaster: SELECTORS.validatePaymasterUserOp,
  aggregator: SELECTORS.validateUserOpSignature,
};

async function ownError(call: FailedCall, { state, labels }: Lookup): Promise<string | undefined> {
  if (call.failure.tag !== 'Reverted' || call.to === undefined) return undefined;
  const codeHash = await codeHashAt(state, call.to);
  const artifact = labels?.artifact?.(call.to, codeHash) ?? (codeHash && findFixture(codeHash));
  return explainFailure(call, artifact?.abi).ownError;
}

/** Why an operation's call or `post_op` failed. For a batch, it is about the call that failed. */
export async function executionReason(
  op: UserOperation,
  failed: { phase: 'execution' | 'postOp'; failure: Failure },
  lookup: Lookup & { findTrap(): Promise<TraceFrame | undefined> },
): Promise<string> {
  const call = findFailedCall(op, failed);
  if (call.failure.tag === 'Trapped') return trapReason(await lookup.findTrap());
  const describe = failed.phase === 'postOp' ? describeRefusal : describeFailure;
  return (await ownError(call, lookup)) ?? describe(call.failure);
}

/** Why an operation of a bundle failed. A failing `post_op` may hide that its call did so first. */
export async function explainEnding(
  op: UserOperation,
  { failed, index }: Pick<Receipt, 'failed' | 'index'>,
  lookup: Lookup & BundleRun,
): Promise<Receipt['failed']> {
  if (!failed) return undefined;
  const explain = async (one: FailedPhase): Promise<FailedPhase> => {
    const findTrap = (): Promise<TraceFrame | undefined> => trapIn(lookup, index, one.phase);
    return { ...one, reason: await executionReason(op, one, { ...lookup, findTrap }) };
  };
  const failure = failed.phase === 'postOp' && (await executionFailureIn(lookup, index));
  const earlier = failure && { earlier: await explain({ phase: 'execution', failure }) };
  return { ...(await explain(failed)), ...earlier };
}

/** Gives the refusal of an entity's validation that entity's own error or panic. Any other error passes. */
export async function rethrowDecoded(error: unknown, labels: Labels | undefined): Promise<never> {
  if (!(error instanceof RefusedError)) throw error;
  const { refusal, evidence } = error;
  const { entity, failure, message } = refusal;
  if (!entity || !failure || !evidence) throw error;
  if (failure.tag === 'Trapped') {
    throw new RefusedError(
      await withTrap(refusal, () => simulatedTrap(evidence, labels)),
      evidence,
    );
  }
  const general = describeRefusal(failure);
  const lookup = { state: evidence.state, labels };
  const call = { to: entity.address, selector: VALIDATES[entity.role], failure };
  const own = await ownError(call, lookup);
  if (own === undefined || !message.endsWith(general)) throw error;
  const stem = message.slice(0, message.length - general.length);
  throw new RefusedError({ ...refusal, message: stem + own }, evidence);
}
