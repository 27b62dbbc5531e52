import type { Hex } from '../base/bytes';
import { InputError, UnsupportedError } from '../base/errors';
import { requestOf } from '../contract/request';
import { annotate } from '../coverage/annotate';
import { requestedCall } from '../shadow/shadow';
import { phasesOf, type CallTrace } from '../trace/call-trace';
import { decodeTrace, type TraceNames } from '../trace/decode-trace';
import type { Bundler } from './bundler';
import type { Evidence, Refusal } from './refusal';
import type { Receipt } from './types';

async function minedRun(
  { chain }: Bundler,
  { extrinsic, blockNumber }: Receipt,
): Promise<Evidence> {
  const bytes = (await chain.block(extrinsic.blockHash))?.extrinsics[extrinsic.index];
  if (!bytes) throw new UnsupportedError(`Block ${blockNumber} is too old to be run again`);
  const state = await chain.sandbox({ dispatchOf: extrinsic });
  const request = requestOf(state.metadata, bytes);
  if (request && 'to' in request) return { state, request };
  throw new UnsupportedError('The operation was not included by a plain call of the EntryPoint');
}

async function runOf(
  bundler: Bundler,
  hash: Hex,
): Promise<Evidence & { index?: number; refusal?: Refusal }> {
  const current = bundler.status(hash);
  if (current && 'receipt' in current) {
    return { ...(await minedRun(bundler, current.receipt)), index: current.receipt.index };
  }
  const { evidence, refusal } =
    (current?.status ?? 'dropped') === 'dropped' ? (bundler.refusal(hash) ?? {}) : {};
  if (evidence) return { ...evidence, refusal };
  if (current) return { ...(await bundler.soloRun(current.op)), index: 0 };
  throw new InputError(`The bundler does not know the operation ${hash}`);
}

/** The phases of one operation: as they were mined or refused, or else as they would run now. */
export async function traceOperation(
  bundler: Bundler,
  hash: Hex,
  names: TraceNames,
): Promise<CallTrace> {
  const { state, request, index, refusal } = await runOf(bundler, hash);
  const shadow = await (await requestedCall(state, request)).shadow();
  const { problem } = shadow;
  const [root] = problem ? [] : await annotate(shadow, names);
  if (!root) return { roots: [], problem: problem?.message ?? 'No contract ran' };
  const whole = decodeTrace(root, names, refusal);
  // A refusal may come from one phase run by itself, or from a bundle with other operations.
  return { roots: index === undefined ? [whole] : phasesOf(whole, index) };
}
