import { NO_WEIGHT } from '../../base/weight';
import type { DispatchError } from '../../chain/dispatch-error';
import { decodeCall } from '../../chain/extrinsic';
import { extrinsicOutcome } from '../../chain/transact';
import {
  executionOf,
  type ArrivedMessage,
  type Transacted,
  type XcmFailure,
} from '../../chain/xcm/execution';
import type { Arrival } from '../../chain/xcm/relay';
import { dryRun } from '../../contract/dry-run';
import { decodeInput } from '../../contract/input';
import { requestIn } from '../../contract/request';
import { showValue } from '../../scale/print';
import type { Value } from '../../scale/types';
import { asVariant, asWeight } from '../../scale/value';
import { dryOutcome } from '../actions/call';
import { withPanic } from '../actions/with-panic';
import { artifactAt } from '../code-at';
import type { DevnetContext } from '../context';
import { nameEvents } from '../events';
import { NOTHING_RAN, type Outcome } from '../outcome';
import { joinTraces } from '../tracing';

const ADVICE: Record<string, string> = {
  AssetNotFound:
    'The chain does not know that asset. A location is seen from the chain that runs the message.',
  BadOrigin:
    'The origin may not do that. After ClearOrigin, which every transfer adds, there is none.',
  Barrier:
    'The chain refuses the message as a whole. It must get assets and then pay with BuyExecution, for enough weight.',
  CallFailed:
    'Its call failed. Most calls need an account, which origin_kind SovereignAccount gives.',
  FailedToDecode: "The recipient's runtime cannot decode the call in Transact.",
  FailedToTransactAsset:
    'An account lacks the amount, or would be left with less than the existential deposit.',
  MaxWeightInvalid:
    "Raise Transact's require_weight_at_most (the xcm account's max_weight) above the call's weight, which includes its gas limit.",
  NotHoldingFees: 'BuyExecution offers more than the message holds.',
  Overweight:
    'The message weighs more than a block gives to messages. Lower the weight of its Transact.',
  TooExpensive: "BuyExecution must offer more, in the relay chain's token.",
  UntrustedReserveLocation: 'The chain does not accept the sender as the reserve of that asset.',
  UntrustedTeleportLocation: 'The chain does not accept that asset from the sender by teleport.',
};

export const SUCCEEDED: Outcome = { ...NOTHING_RAN, status: 'succeeded' };

/** The outcome of a message that stays in its recipient's queue. */
export const STUCK: Outcome = {
  ...NOTHING_RAN,
  status: 'failed',
  dispatchError: 'Xcm.NotProcessed',
  reason: "It was delivered, but the chain's queue did not run it",
  hint: 'The chain may have suspended the execution of messages.',
};

function failedCall(what: string, { name, docs }: DispatchError): Outcome {
  const reason = `${what} failed with ${name}${docs && `: ${docs}`}`;
  return { ...NOTHING_RAN, status: 'failed', dispatchError: name, reason };
}

async function outcomeOfCall(devnet: DevnetContext, transacted: Transacted): Promise<Outcome> {
  const { origin, sandbox: state, error } = transacted;
  const call = decodeCall(state.metadata, transacted.call);
  const plain = error ? failedCall(`${call.pallet}.${call.call}`, error) : SUCCEEDED;
  const request = origin && requestIn(origin, call);
  if (!request) return plain;
  const result = await dryRun(state, request);
  const traced = await devnet.tracing.queried(request, result, state);
  const abi = 'to' in request && (await artifactAt(devnet.names, state, request.to))?.abi;
  const message = abi && decodeInput(abi.messages, request.input)?.message;
  if (!message) return { ...plain, ...traced };
  const callee = { label: `${devnet.names.nameOf(request.to)}.${message.name}`, abi, message };
  const before = async (): Promise<typeof state> => state.copy();
  const ending = await dryOutcome(devnet, callee, { request, result, state, before });
  // A dry run skips the runtime's call filter.
  if (error && ending.status === 'succeeded') return { ...plain, ...traced };
  return withPanic(devnet, { ...ending, ...traced });
}

function endingOf({ error, at }: XcmFailure, instructions: readonly Value[]): Outcome {
  const { name } = asVariant(error);
  const instruction = at === undefined ? undefined : instructions[at];
  const what = instruction ? `${asVariant(instruction).name}, at index ${at},` : 'The message';
  return {
    ...NOTHING_RAN,
    status: 'failed',
    dispatchError: `Xcm.${name}`,
    reason: `${what} failed with ${showValue(error)}`,
    hint: ADVICE[name],
  };
}

/** How a message ended on this devnet's chain. A `Transact` whose call fails is its failure. */
export async function outcomeOfArrival(
  devnet: DevnetContext,
  arrival: Arrival,
  message: ArrivedMessage,
): Promise<Outcome> {
  const { chain } = devnet;
  const { failure, calls } = await executionOf(chain, arrival, message);
  const outcomes: Outcome[] = [];
  for (const call of calls) outcomes.push(await outcomeOfCall(devnet, call));
  const state = await chain.state(arrival.blockHash);
  const inner = extrinsicOutcome(state.metadata, arrival.events, undefined).error;
  const ending =
    outcomes.find(({ status }) => status !== 'succeeded') ??
    (failure && endingOf(failure, message.instructions)) ??
    (inner && failedCall('A call inside its Transact', inner));
  const used = arrival.events.at(-1)?.fields.weight_used;
  return {
    ...(ending ?? SUCCEEDED),
    events: await nameEvents(devnet, arrival.events, state),
    weight: used ? asWeight(used) : NO_WEIGHT,
    trace: joinTraces(outcomes.map(({ trace }) => trace)),
  };
}
