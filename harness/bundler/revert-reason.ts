// Why a contract reverted, in its own words. The same bytes are another error in each contract, so
// they are read only with the ABI of the code that gave them.

import type { Address } from '../base/address';
import { toHex, type Hex } from '../base/bytes';
import { isMapping } from '../base/mapping';
import type { ChainState } from '../chain/chain';
import { findFixture } from '../contract/code-registry';
import { codeHashAt } from '../contract/contract-state';
import { decodeRevert } from '../contract/outcome';
import { decodeCallFailure, decodeCalls } from '../protocol/calls';
import type { Failure } from '../protocol/codecs';
import type { UserOperation } from '../protocol/operation';
import { SELECTORS } from '../protocol/selectors';
import { describeFailure, describeRefusal } from '../protocol/validation';
import { toJson } from '../rpc/protocol';
import type { Labels, Role } from './entities';
import { RefusedError } from './refusal';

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

const selectorIn = (input: Uint8Array | undefined): Hex | undefined =>
  input && toHex(input.subarray(0, 4));

async function ownError(
  failure: Failure,
  [address, selector]: readonly [Address | undefined, Hex | undefined],
  { state, labels }: Lookup,
): Promise<string | undefined> {
  if (failure.tag !== 'Reverted' || address === undefined) return undefined;
  const codeHash = await codeHashAt(state, address);
  const abi = (labels?.artifact?.(address, codeHash) ?? (codeHash && findFixture(codeHash)))?.abi;
  const message = abi?.messages.find((each) => each.selector === selector);
  const revert = abi && decodeRevert(abi, message, failure.value);
  if (revert?.source !== 'contract') return undefined;
  // PSP22's errors and the protocol's both have this variant for a sentence.
  const error = isMapping(revert.error) ? (revert.error.Custom ?? revert.error) : revert.error;
  return typeof error === 'string' ? error : toJson(error);
}

/** Of an operation's call or `post_op`; for a batch, of the call in it that failed. */
export async function executionReason(
  op: UserOperation,
  { phase, failure }: { phase: 'execution' | 'postOp'; failure: Failure },
  lookup: Lookup,
): Promise<string> {
  if (phase === 'postOp') {
    const own = await ownError(failure, [op.paymaster, SELECTORS.postOp], lookup);
    return own ?? describeRefusal(failure);
  }
  const inner = failure.value && decodeCallFailure(failure.value);
  const call = inner && decodeCalls(op.callData)?.[inner.index];
  const [to, input] = inner ? [call?.to, call?.data] : [op.sender, op.callData];
  const cause = inner?.failure ?? failure;
  return (await ownError(cause, [to, selectorIn(input)], lookup)) ?? describeFailure(cause);
}

/** Gives the refusal of an entity's validation that entity's own error. Any other error passes. */
export async function rethrowInOwnWords(
  error: unknown,
  labels: Labels | undefined,
): Promise<never> {
  if (!(error instanceof RefusedError)) throw error;
  const { refusal, evidence } = error;
  const { entity, failure, message } = refusal;
  if (!entity || !failure || !evidence) throw error;
  const general = describeRefusal(failure);
  const lookup = { state: evidence.state, labels };
  const own = await ownError(failure, [entity.address, VALIDATES[entity.role]], lookup);
  if (own === undefined || !message.endsWith(general)) throw error;
  const stem = message.slice(0, message.length - general.length);
  throw new RefusedError({ ...refusal, message: stem + own }, evidence);
}
