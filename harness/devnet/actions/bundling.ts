import type * as z from 'zod';
import { addWeights } from '../../base/weight';
import { withTrap } from '../../bundler/explain-trap';
import type { Bundle } from '../../bundler/types';
import { toDispatchError } from '../../chain/dispatch-error';
import { blockEvents } from '../../chain/events';
import { oneOf } from '../../options/options';
import { asFields } from '../../scale/value';
import { lastTrap } from '../../trace/describe-trap';
import { withCause } from '../causes/cause';
import { operationCause } from '../causes/operation';
import { stateAfter } from '../code-at';
import type { DevnetContext } from '../context';
import { nameEvents } from '../events';
import {
  NOTHING_RAN,
  type ActionInfo,
  type BundleOutcome,
  type DevnetEvent,
  type OperationOutcome,
  type Outcome,
} from '../outcome';
import type { SentOperation } from '../sent-operation';
import { joinTraces, type Tracer } from '../tracing';
import { receiptEnding, refusedOutcome, rejectedOutcome } from './operation-outcome';

export const bundleOption = oneOf(['now', 'once', 'none']);
export type Bundling = z.output<typeof bundleOption>;

type Totals = Pick<Outcome, 'events' | 'weight' | 'storageDeposit' | 'fee' | 'trace'>;

async function totalsOf(devnet: DevnetContext, bundles: readonly Bundle[]): Promise<Totals> {
  const events: DevnetEvent[] = [];
  const tracers: Tracer[] = [];
  for (const { extrinsic } of bundles) {
    const all = await blockEvents(devnet.chain, extrinsic.blockHash);
    const own = all.filter((event) => event.extrinsic === extrinsic.index);
    events.push(...(await nameEvents(devnet, own, await devnet.chain.state(extrinsic.blockHash))));
    tracers.push((await devnet.tracing.mined(extrinsic)).trace);
  }
  return {
    events,
    trace: joinTraces(tracers),
    weight: addWeights(...bundles.map(({ weight }) => weight)),
    storageDeposit: bundles.reduce((sum, bundle) => sum + bundle.storageDeposit, 0n),
    fee: bundles.reduce((sum, bundle) => sum + bundle.fee, 0n),
  };
}

/** What has become of an operation that the bundler accepted. Its events are its own. */
export async function outcomeOf(
  devnet: DevnetContext,
  sent: SentOperation,
): Promise<OperationOutcome> {
  const { bundler, chain, names } = devnet;
  const { hash } = sent;
  const status = bundler.status(hash);
  if (!status) {
    const reason = 'the bundler no longer knows it';
    return { ...NOTHING_RAN, status: 'rejected', reason, hash, cost: 0n };
  }
  if (status.status === 'dropped') {
    const replaced = status.reason.details?.replacedBy !== undefined;
    const { evidence } = bundler.refusal(hash) ?? {};
    const refused = await refusedOutcome(devnet, { refusal: status.reason, evidence }, hash);
    return { ...refused, replaced };
  }
  if (!('receipt' in status)) return { ...NOTHING_RAN, status: 'pooled', hash, cost: 0n, sent };
  const { receipt } = status;
  const state = await stateAfter(chain, receipt.extrinsic.blockHash);
  const ending = await receiptEnding(names, state, sent, receipt);
  return {
    ...NOTHING_RAN,
    ...(await withCause(ending, operationCause(devnet, sent, receipt, ending))),
    events: await nameEvents(devnet, [...receipt.validationEvents, ...receipt.events], state),
    hash,
    cost: receipt.actualGasCost,
  };
}

/** An operation that was dropped is in no bundle, and has the trace of the run that dropped it. */
function traceFor({ trace }: OperationOutcome, bundles: Pick<Totals, 'trace'>): Tracer {
  return trace === NOTHING_RAN.trace ? bundles.trace : trace;
}

async function settled(
  devnet: DevnetContext,
  sent: SentOperation,
  bundles: readonly Bundle[],
): Promise<OperationOutcome> {
  const { events, ...totals } = await totalsOf(devnet, bundles);
  const isAlone = bundles.every(({ hashes }) => hashes.every((hash) => hash === sent.hash));
  const outcome = await outcomeOf(devnet, sent);
  return {
    ...outcome,
    ...totals,
    trace: traceFor(outcome, totals),
    ...(isAlone && bundles.length > 0 && { events }),
  };
}

/** Bundles the pool, for the sake of one operation in it. */
export async function bundleWith(
  devnet: DevnetContext,
  sent: SentOperation,
): Promise<OperationOutcome> {
  const { bundler } = devnet;
  const bundles = await bundler.bundleAll();
  const holdsIt = ({ hashes }: Bundle): boolean => hashes.includes(sent.hash);
  // In auto mode the bundler may have bundled it already.
  const earlier = bundles.some(holdsIt) ? undefined : bundler.bundles().findLast(holdsIt);
  return settled(devnet, sent, earlier ? [earlier, ...bundles] : bundles);
}

/** Leaves an operation pooled. If that sets off a bundle, it is mined before anything else happens. */
export async function hold(devnet: DevnetContext, sent: SentOperation): Promise<OperationOutcome> {
  const { bundler } = devnet;
  const { mode, bundleThreshold } = bundler.config;
  const isDue = mode === 'auto' && bundler.poolSize >= bundleThreshold;
  const totals = await totalsOf(devnet, [(isDue && (await bundler.bundleNow())) || []].flat());
  return { ...totals, status: 'pooled', hash: sent.hash, cost: 0n, sent };
}

/** Sends an operation to the EntryPoint, whatever the bundler would think of it. */
export async function bundleDirectly(
  devnet: DevnetContext,
  sent: SentOperation,
): Promise<OperationOutcome> {
  const bundle = await devnet.bundler.submitDirectly([sent.op]);
  if (!bundle.failure) return settled(devnet, sent, [bundle]);
  const totals = await totalsOf(devnet, [bundle]);
  const failure = totals.events.find(({ name }) => name === 'ExtrinsicFailed');
  const { metadata } = await devnet.chain.state();
  const error =
    failure && toDispatchError(metadata, asFields(failure.fields).dispatch_error ?? null);
  const refusal = await withTrap(bundle.failure, async () =>
    devnet.tracing.explainsTraps ? lastTrap((await totals.trace()).roots) : undefined,
  );
  return {
    ...rejectedOutcome(devnet.names, refusal, sent.hash),
    ...totals,
    dispatchError: error?.name,
  };
}

async function sendBundles({ bundler }: DevnetContext, how: Bundling): Promise<Bundle[]> {
  if (how === 'now') return bundler.bundleAll();
  if (how === 'once') return [(await bundler.bundleNow()) ?? []].flat();
  await bundler.sync();
  return [];
}

export const BUNDLING: ActionInfo = { name: 'The bundle', errors: [] };

/** Sends as many bundles as it takes, one or none, and tells what became of each held operation. */
export async function bundlePool(devnet: DevnetContext, how: Bundling): Promise<BundleOutcome> {
  const { held } = devnet;
  const totals = await totalsOf(devnet, await sendBundles(devnet, how));
  const outcomes = await Promise.all(
    held.flatMap(({ sent }) => sent ?? []).map((sent) => outcomeOf(devnet, sent)),
  );
  const ended = new Set(held.filter((_, index) => outcomes[index]?.status !== 'pooled'));
  devnet.held = devnet.held.filter((operation) => !ended.has(operation));
  const operations = outcomes.map((outcome) => ({ ...outcome, trace: traceFor(outcome, totals) }));
  return { status: 'succeeded', ...totals, operations };
}
