import type * as z from 'zod';
import type { Address } from '../../base/address';
import { InputError } from '../../base/errors';
import type { ChainState, Sandbox } from '../../chain/chain';
import { findMessage, type Abi } from '../../contract/abi';
import type { Artifact } from '../../contract/artifact';
import { dryRun, type ContractResult } from '../../contract/dry-run';
import { encodeInput } from '../../contract/input';
import { decodeOutcome } from '../../contract/outcome';
import { defaultWeightLimit, type ContractRequest } from '../../contract/request';
import { sendCall, type MinedCall } from '../../contract/send';
import { amount, mapping, text, within } from '../../options/options';
import { describeRevert } from '../../protocol/explain-failure';
import { describeType } from '../../scale/describe';
import { type Callee, splitTarget } from '../callee';
import { refusalCause, requestCause, type FailedRequest } from '../causes/call';
import { withCause } from '../causes/cause';
import { replacementOf, stateAfter } from '../code-at';
import type { DevnetContext } from '../context';
import { nameEvents } from '../events';
import type { Names } from '../names';
import { NOTHING_RAN, orInvalid, type Action, type Outcome } from '../outcome';
import { callerOf, from, type Caller } from './caller';
import { limitsOption } from './limits-option';
import { args } from './tx';
import { withPanic } from './with-panic';

export const value = amount.describe('The balance that is sent along').optional();
export const limits = limitsOption
  .describe('Limits to use instead of the generous defaults')
  .optional();

export const callOptions = mapping({
  call: text.describe('Sends contract.message in a signed extrinsic'),
  from,
  args,
  value,
  limits,
});

export type CallOptions = Omit<z.input<typeof callOptions>, 'call'>;

export const queryOptions = mapping({
  query: text.describe('Dry-runs contract.message'),
  from: text.describe('The caller: any name or address; by default alice').optional(),
  args,
  value,
  limits,
});

export function calleeOf(names: Names, target: string, other?: Abi): Callee & { to: Address } {
  const [contract, member] = splitTarget(target, 'message');
  const { address, artifact } = names.get('artifact', contract);
  const abi = other ?? artifact.abi;
  return { label: target, to: address, abi, message: findMessage(abi, member) };
}

type EncodedCall = Callee & { to: Address; input: Uint8Array };

/** Reads the `call` or `query` and the `args` of a step, by default with the name's own ABI. */
export function encodeCall<Key extends string>(
  names: Names,
  key: Key,
  options: Record<Key, string> & { args?: unknown },
  other?: Abi,
): EncodedCall {
  const callee = within([key], () => calleeOf(names, options[key], other));
  return {
    ...callee,
    input: within(['args'], () => encodeInput(callee.message, options.args, names)),
  };
}

/** The same message as this code declares it, if it does. */
export function asDeclaredBy<Known extends Callee>(
  callee: Known,
  code: Artifact | undefined,
): Known {
  const message = code?.abi.messages.find(({ selector }) => selector === callee.message.selector);
  return code && message ? { ...callee, abi: code.abi, message } : callee;
}

/**
 * Encodes a call for the code that is at its address now, which an upgrade may have replaced. That
 * code reads the output, and encodes what the name's own ABI cannot.
 */
export async function encodeCallNow<Key extends string>(
  devnet: DevnetContext,
  key: Key,
  options: Record<Key, string> & { args?: unknown },
): Promise<EncodedCall> {
  const { names } = devnet;
  const named = within([key], () => names.get('artifact', splitTarget(options[key], 'message')[0]));
  const code = await replacementOf(devnet, named);
  if (!code) return encodeCall(names, key, options);
  try {
    return asDeclaredBy(encodeCall(names, key, options), code);
  } catch (error) {
    // If both ABIs refuse the call, report the name's own error only if it has such a message.
    const hasMessage = error instanceof InputError && error.path[0] === 'args';
    try {
      return encodeCall(names, key, options, code.abi);
    } catch (other) {
      throw hasMessage ? error : other;
    }
  }
}

type Ending = Pick<Outcome, 'status' | 'returned' | 'error' | 'dispatchError' | 'reason' | 'hint'>;

function endingOf({ label, abi, message }: Callee, result: ContractResult, names: Names): Ending {
  const outcome = decodeOutcome(abi, message, result);
  const debug = result.debugMessage.trim();
  switch (outcome.status) {
    case 'returned':
      if (outcome.value !== undefined) return { status: 'succeeded', returned: outcome.value };
      return {
        status: 'succeeded',
        reason: `${label} returned ${outcome.data}, which is not a valid ${describeType(message.returns)}`,
        hint: "The contract's metadata does not describe what its code returns.",
      };
    case 'reverted':
      return {
        status: 'reverted',
        error: outcome.error,
        dispatchError: 'Contracts.ContractReverted',
        reason: `${label} reverted: ${describeRevert(outcome, names)}`,
      };
    case 'trapped':
      return {
        status: 'trapped',
        dispatchError: 'Contracts.ContractTrapped',
        reason: `${label} panicked${debug && `: ${debug}`}`,
      };
    case 'failed': {
      const { name, docs } = outcome.error;
      return {
        status: 'failed',
        dispatchError: name,
        reason: `${label} failed with ${name}${docs && `: ${docs}`}`,
      };
    }
  }
}

function explainedEnding(devnet: DevnetContext, ran: FailedRequest): Promise<Ending> {
  const ending = endingOf(ran.callee, ran.result, devnet.names);
  return withCause(ending, requestCause(devnet, ending, ran));
}

/** The outcome of sending a request, also if the chain will not include it. */
export async function orRefused(
  devnet: DevnetContext,
  request: Pick<ContractRequest, 'origin' | 'weightLimit'>,
  send: () => Promise<Outcome>,
): Promise<Outcome> {
  const outcome = await orInvalid(send);
  return withCause(outcome, refusalCause(devnet, outcome, request));
}

export async function limitsOf(
  { chain }: DevnetContext,
  given: z.output<typeof limits> = {},
  caller?: Caller,
): Promise<Pick<ContractRequest, 'weightLimit' | 'storageDepositLimit'>> {
  const { refTime, proofSize, storageDeposit: storageDepositLimit } = given;
  // An impersonated caller may have no funds yet, so a dry run could not estimate its limit.
  if (refTime === undefined && proofSize === undefined && !caller?.submit)
    return { storageDepositLimit };
  const ample = defaultWeightLimit((await chain.state()).metadata);
  const weightLimit = {
    refTime: refTime ?? ample.refTime,
    proofSize: proofSize ?? ample.proofSize,
  };
  return { weightLimit, storageDepositLimit };
}

export async function minedOutcome(
  devnet: DevnetContext,
  callee: Callee,
  mined: MinedCall,
): Promise<Outcome> {
  const { events, fee, ref, error } = mined.receipt;
  const result = await mined.result();
  const before = (): Promise<Sandbox> => devnet.chain.sandbox({ dispatchOf: ref });
  return withPanic(devnet, {
    ...(await explainedEnding(devnet, { callee, request: mined.request, result, before })),
    events: await nameEvents(devnet, events, await stateAfter(devnet.chain, ref.blockHash)),
    weight: result.gasConsumed,
    storageDeposit: error ? 0n : result.storageDeposit,
    fee,
    ...(await devnet.tracing.mined(ref, result)),
  });
}

/** The outcome of a call that was not mined. It has no trace. */
export async function dryOutcome(
  devnet: DevnetContext,
  callee: Callee,
  {
    state,
    ...run
  }: {
    request: ContractRequest;
    result: ContractResult;
    state: ChainState;
    before: () => Promise<Sandbox>;
  },
): Promise<Outcome> {
  const { result } = run;
  const ending = await explainedEnding(devnet, { callee, ...run });
  const succeeded = ending.status === 'succeeded';
  return {
    ...NOTHING_RAN,
    ...ending,
    events: succeeded ? await nameEvents(devnet, result.events(), state) : [],
    weight: result.gasConsumed,
    storageDeposit: succeeded ? result.storageDeposit : 0n,
  };
}

export function messageName({ abi, message }: Callee): string {
  return `${abi.contractName}.${message.name}`;
}

export function actionOf<Result extends Outcome>(
  callee: Callee,
  run: () => Promise<Result>,
): Action<Result> {
  const { returns, errors } = callee.message;
  return {
    name: callee.label,
    message: messageName(callee),
    returns,
    errors: errors ? [errors] : [],
    run,
  };
}

export async function prepareCall(
  devnet: DevnetContext,
  options: z.output<typeof callOptions>,
): Promise<Action> {
  const { to, input, ...callee } = await encodeCallNow(devnet, 'call', options);
  const signer = callerOf(devnet, options.from);
  return actionOf(callee, async () => {
    const { value } = options;
    const request = { to, input, value, ...(await limitsOf(devnet, options.limits, signer)) };
    return orRefused(devnet, { ...request, origin: signer.address }, async () =>
      minedOutcome(devnet, callee, await sendCall(devnet.chain, signer, request)),
    );
  });
}

export async function prepareQuery(
  devnet: DevnetContext,
  options: z.output<typeof queryOptions>,
): Promise<Action> {
  const { chain, names } = devnet;
  const { to, input, ...callee } = await encodeCallNow(devnet, 'query', options);
  const origin = within(['from'], () => names.address(options.from ?? 'alice'));
  return actionOf(callee, async () => {
    const { value } = options;
    const request = { origin, to, input, value, ...(await limitsOf(devnet, options.limits)) };
    const state = await chain.state();
    const result = await dryRun(state, request);
    const before = (): Promise<Sandbox> => chain.sandbox({ block: state.block.hash });
    return withPanic(devnet, {
      ...(await dryOutcome(devnet, callee, { request, result, state, before })),
      ...(await devnet.tracing.queried(request, result, state)),
    });
  });
}
