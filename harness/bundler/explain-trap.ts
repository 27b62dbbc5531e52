// The EntryPoint learns only that a call trapped. A shadow run tells a panic from a lack of weight.

import type { Address } from '../base/address';
import { DevnetError, Interruption } from '../base/errors';
import { lazy } from '../base/lazy';
import type { Chain } from '../chain/chain';
import { findFixture } from '../contract/code-registry';
import { describeFailure } from '../protocol/validation';
import type { ShadowedCall } from '../shadow/shadow';
import { phasesOf, type TraceFrame } from '../trace/call-trace';
import type { TraceNames } from '../trace/decode-trace';
import { describeTrap, lastTrap } from '../trace/describe-trap';
import type { Labels } from './entities';
import type { Evidence, Refusal } from './refusal';
import type { Receipt } from './types';

const shadows = lazy(() => require('../shadow/shadow') as typeof import('../shadow/shadow'));
const annotating = lazy(
  () => require('../coverage/annotate') as typeof import('../coverage/annotate'),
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

/** None if the call cannot be run again, as when a node has dropped its state. */
async function framesOf(
  find: () => Promise<ShadowedCall | undefined>,
  labels: Labels | undefined,
  entryPoint?: Address,
): Promise<TraceFrame[]> {
  if (labels?.explainsTraps?.() === false) return [];
  const names: TraceNames = {
    nameOf: (address) => labels?.contract(address),
    artifactOf: ({ address = '', codeHash }) =>
      labels?.artifact?.(address, codeHash) ?? findFixture(codeHash),
    entryPoint,
  };
  try {
    const shadow = await (await find())?.shadow();
    if (!shadow || shadow.problem) return [];
    const roots = await annotating().annotate(shadow, names);
    return roots.map((root) => decoding().decodeTrace(root, names));
  } catch (error) {
    if (error instanceof DevnetError && !(error instanceof Interruption)) return [];
    throw error;
  }
}

/** The frame that trapped in a simulation. */
export async function simulatedTrap(
  { state, request }: Evidence,
  labels: Labels | undefined,
): Promise<TraceFrame | undefined> {
  return lastTrap(await framesOf(() => shadows().requestedCall(state, request), labels));
}

/** The frame that trapped in the phase in which an included operation failed. */
export async function minedTrap(
  { extrinsic, index, failed }: Receipt,
  { chain, labels, entryPoint }: { chain: Chain; labels: Labels | undefined; entryPoint: Address },
): Promise<TraceFrame | undefined> {
  const roots = await framesOf(() => shadows().minedCall(chain, extrinsic), labels, entryPoint);
  const phases = roots.flatMap((root) => phasesOf(root, index));
  return lastTrap(phases.filter(({ phase }) => phase === failed?.phase));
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
