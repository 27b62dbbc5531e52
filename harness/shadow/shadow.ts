import type { Address } from '../base/address';
import { lazy } from '../base/lazy';
import type { Chain, ExtrinsicRef, Sandbox } from '../chain/chain';
import { toDispatchError } from '../chain/dispatch-error';
import { blockEvents, type ChainEvent, readEvents } from '../chain/events';
import { decodeExtrinsic } from '../chain/extrinsic';
import type { RuntimeMetadata } from '../chain/metadata';
import { type ContractResult, dryRun } from '../contract/dry-run';
import { meteringOf } from '../contract/metering';
import { type ContractRequest, requestOf } from '../contract/request';
import type { Value } from '../scale/types';
import type { TraceProblem } from '../trace/frame';
import { compareEvents, compareResults } from './agreement';
import { Channel, type Listener } from './channel';
import type { OpenFrame } from './open-frame';
import { FrameRecorder, BudgetError } from './recorder';
import { asProblem, disagreement, type RecordedCall, runShadow, traceCall } from './trace-call';

export interface Shadow extends RecordedCall {
  metadata: RuntimeMetadata;
  /** Runs it once more for another observer, and says how that differed from the real run. */
  rerun(channel: Channel<Listener>): Promise<string | undefined>;
}

/** Something that ran, and that may have run contracts. */
export interface ShadowedCall {
  /** Set if it is one plain call or instantiation, with the state that it met. */
  call?: { sandbox: Sandbox; request: ContractRequest; real: ContractResult };
  /** Made on first use. */
  shadow(): Promise<Shadow>;
}

/** Coverage builds are slower, and an endless loop is ended where the real code ran out. */
const RERUN_BUDGET_FACTOR = 20;
/** No call of these pallets reaches a contract. */
const PLAIN_PALLETS = ['System', 'Balances', 'Timestamp'];

export async function requestedCall(
  sandbox: Sandbox,
  request: ContractRequest,
  known?: ContractResult,
): Promise<ShadowedCall> {
  const real = known ?? (await dryRun(sandbox, request));
  const shadow = lazy(async (): Promise<Shadow> => {
    const trace = await traceCall(sandbox, request, { real });
    const rerun: Shadow['rerun'] = async (channel) => {
      const result = await runShadow(sandbox, request, RERUN_BUDGET_FACTOR * trace.budget, channel);
      return compareResults(real, result, trace.records[0]?.cut ?? false);
    };
    return { ...trace, metadata: sandbox.metadata, rerun };
  });
  return { call: { sandbox, request, real }, shadow };
}

/** The names of the pallets' errors anywhere in a value, in order. */
function errorsIn(metadata: RuntimeMetadata, value: Value): string[] {
  if (typeof value !== 'object' || value === null) return [];
  if ('Module' in value) return [toDispatchError(metadata, value).name];
  return Object.values(value).flatMap((inner) => errorsIn(metadata, inner));
}

/**
 * No signal follows a first frame, so its last host call goes uncounted, and only the extrinsic's
 * errors tell a panic from an endless loop. They are paired from the end, since a batch that is
 * undone takes its earlier events with it.
 */
function settleRoots(roots: readonly OpenFrame[], errors: readonly string[]): void {
  const ends = errors.filter((name) => /^Contracts\.(OutOfGas|ContractTrapped)$/.test(name));
  for (const root of roots.toReversed()) {
    const end = root.endedUnseen || root.record.outOfWeight ? ends.pop() : undefined;
    root.settle(root.endedUnseen && end === 'Contracts.OutOfGas' ? -1 : 0);
  }
}

function asExtrinsicProblem(error: unknown): TraceProblem {
  if (!(error instanceof BudgetError)) return asProblem(error);
  return {
    kind: 'tooLong',
    message: 'Its signed weight limit leaves too little weight for tracing',
  };
}

/** Applies an extrinsic again as it was signed, so its limits have to cover the probes as well. */
async function shadowExtrinsic(
  chain: Chain,
  { ref, extrinsic, origin }: { ref: ExtrinsicRef; extrinsic: Uint8Array; origin: Address },
): Promise<Shadow> {
  const before = await chain.sandbox({ before: ref });
  const { metadata } = before;
  const own = (event: ChainEvent): boolean => event.extrinsic === ref.index;
  const events = (await blockEvents(chain, ref.blockHash)).filter(own);
  const rerun: Shadow['rerun'] = async (observer) => {
    const sandbox = before.copy();
    await sandbox.call('BlockBuilder_apply_extrinsic', extrinsic, { keep: true, observer });
    return compareEvents(events, (await readEvents(sandbox, metadata)).filter(own));
  };
  const options = {
    metadata,
    origin,
    metering: await meteringOf(before),
    assumption: 'usual',
  } as const;
  const channel = new Channel(
    metadata,
    () => new FrameRecorder({ ...options, overruns: new Map() }),
  );
  const problem = await rerun(channel).then(disagreement, asExtrinsicProblem);
  const { roots, frames } = channel.listener;
  const errors = events.flatMap(({ fields }) => errorsIn(metadata, fields));
  settleRoots(roots, errors);
  const records = frames.map(({ record }) => record);
  return { roots: roots.map(({ frame }) => frame), records, problem, metadata, rerun };
}

/** A plain contract call is repeated as a dry run. `undefined` if no contract can have run. */
export async function minedCall(
  chain: Chain,
  ref: ExtrinsicRef,
  real?: ContractResult,
): Promise<ShadowedCall | undefined> {
  const block = await chain.block(ref.blockHash);
  const extrinsic = block?.extrinsics[ref.index];
  if (!block || !extrinsic) return undefined;
  const { metadata } = await chain.state(block.parentHash);
  const request = requestOf(metadata, extrinsic);
  if (request) return requestedCall(await chain.sandbox({ dispatchOf: ref }), request, real);
  const { signer: origin, pallet, call } = decodeExtrinsic(metadata, extrinsic);
  if (origin === undefined || PLAIN_PALLETS.includes(pallet) || call === 'upload_code') {
    return undefined;
  }
  return { shadow: lazy(() => shadowExtrinsic(chain, { ref, extrinsic, origin })) };
}
