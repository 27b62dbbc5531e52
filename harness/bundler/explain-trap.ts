// The EntryPoint learns only that a call trapped. A shadow run tells a panic from a lack of weight.

import type { Address } from '../base/address';
import { unlessFailed } from '../base/errors';
import { lazy } from '../base/lazy';
import type { Chain, ExtrinsicRef } from '../chain/chain';
import { findFixture } from '../contract/code-registry';
import type { Failure } from '../protocol/codecs';
import { failureOfInnerCall, phaseOfInnerCall, type Phase } from '../protocol/phases';
import { describeFailure } from '../protocol/validation';
import type { Shadow, ShadowedCall } from '../shadow/shadow';
import { phasesOf, type TraceFrame } from '../trace/call-trace';
import type { TraceNames } from '../trace/decode-trace';
import { describeTrap, lastTrap } from '../trace/describe-trap';
import { allFrames } from '../trace/frame';
import type { Labels } from './entities';
import type { Evidence, Refusal } from './refusal';

const shadows = lazy(() => require('../shadow/shadow') as typeof import('../shadow/shadow'));
const annotating = lazy(
  () => require('../toolchain/explain-panics') as typeof import('../toolchain/explain-panics'),
);
const decoding = lazy(
  () => require('../trace/decode-trace') as typeof import('../trace/decode-trace'),
);

const UNEXPLAINED = describeFailure({ tag: 'Trapped', value: undefined });
const LIMITS: Record<string, string> = {
  AA13: 'factoryGasLimit',
  AA23: 'verificationGasLimit',
  AA33: 'paymasterVerificationGasLimit',
};

/** A call that has run, to be run again under probes. */
export type Run = () => Promise<ShadowedCall | undefined>;

export function simulatedRun({ state, request }: Evidence): Run {
  return lazy(() => shadows().requestedCall(state, request));
}

export function minedRun(chain: Chain, extrinsic: ExtrinsicRef): Run {
  return lazy(() => shadows().minedCall(chain, extrinsic));
}

/** Reads a call's shadow. Gives nothing if it cannot run again, as when a node has dropped its state. */
async function fromShadow<Found>(
  run: Run,
  labels: Labels | undefined,
  read: (shadow: Shadow) => Promise<Found> | Found,
): Promise<Found | undefined> {
  if (labels?.explainsTraps?.() === false) return undefined;
  return unlessFailed(async () => {
    const shadow = await (await run())?.shadow();
    return shadow && !shadow.problem ? await read(shadow) : undefined;
  });
}

async function framesOf(
  run: Run,
  labels: Labels | undefined,
  entryPoint?: Address,
): Promise<TraceFrame[]> {
  const names: TraceNames = {
    nameOf: (address) => labels?.contract(address),
    artifactOf: ({ address = '', codeHash }) =>
      labels?.artifact?.(address, codeHash) ?? findFixture(codeHash),
    entryPoint,
  };
  const frames = await fromShadow(run, labels, async (shadow) =>
    (await annotating().explainPanics(shadow, names)).map((root) =>
      decoding().decodeTrace(root, names),
    ),
  );
  return frames ?? [];
}

/** The frame that trapped in a simulation. */
export async function simulatedTrap(
  evidence: Evidence,
  labels: Labels | undefined,
): Promise<TraceFrame | undefined> {
  return lastTrap(await framesOf(simulatedRun(evidence), labels));
}

export interface BundleRun {
  readonly run: Run;
  readonly labels: Labels | undefined;
  readonly entryPoint: Address;
}

/** The frame that trapped in one phase of the operation at this place in a bundle. */
export async function trapIn(
  { run, labels, entryPoint }: BundleRun,
  index: number,
  wanted: Phase,
): Promise<TraceFrame | undefined> {
  const phases = (await framesOf(run, labels, entryPoint)).flatMap((root) => phasesOf(root, index));
  return lastTrap(phases.filter(({ phase }) => phase === wanted));
}

/** How the execution of the operation at this place in a bundle failed, if it did. */
export function executionFailureIn(
  { run, labels, entryPoint }: BundleRun,
  index: number,
): Promise<Failure | undefined> {
  return fromShadow(run, labels, ({ roots }) => {
    const frame = roots.flatMap(allFrames).find(({ address, caller, input }) => {
      const call = address === entryPoint && caller === entryPoint && phaseOfInnerCall(input);
      return call && call.phase === 'execution' && call.index === index;
    });
    return frame && frame.outcome !== 'succeeded' ? failureOfInnerCall(frame.output) : undefined;
  });
}

/** Such as `it panicked: attempt to add with overflow (src/lib.rs:46)`. */
export function trapReason(trap: TraceFrame | undefined): string {
  return trap ? `it ${describeTrap(trap)}` : UNEXPLAINED;
}

/** Makes a refusal for a trap say which kind it was. Any other refusal stays as it is. */
export async function withTrap<Kind extends Refusal>(
  refusal: Kind,
  findTrap: () => Promise<TraceFrame | undefined>,
): Promise<Kind> {
  const { message, code = '' } = refusal;
  const trap = message.endsWith(UNEXPLAINED) ? await findTrap() : undefined;
  if (!trap) return refusal;
  const limit = trap.outcome === 'outOfWeight' && LIMITS[code];
  const hint = limit
    ? `Raise ${limit}.${trap.exhausted ?? 'refTime'}, unless the call loops without end.`
    : trap.noStack;
  return { ...refusal, message: message.slice(0, -UNEXPLAINED.length) + trapReason(trap), hint };
}
