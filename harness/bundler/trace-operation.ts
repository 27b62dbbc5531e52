import type { Hex } from '../base/bytes';
import { InputError, UnsupportedError } from '../base/errors';
import type { BlockInfo, Chain } from '../chain/chain';
import { requestOf } from '../contract/request';
import { explainPanics } from '../toolchain/explain-panics';
import { requestedCall } from '../shadow/shadow';
import { phasesOf, type CallTrace } from '../trace/call-trace';
import { decodeTrace, type TraceNames } from '../trace/decode-trace';
import type { Bundler } from './bundler';
import type { Evidence, Refusal } from './refusal';
import type { Receipt } from './types';

/** The block before the one that included an operation, whose state it ran on. */
export async function blockBefore(
  chain: Chain,
  { extrinsic, blockNumber }: Receipt,
): Promise<BlockInfo> {
  const block = await chain.block(extrinsic.blockHash);
  const parent = block && (await chain.block(block.parentHash));
  if (parent) return parent;
  throw new UnsupportedError(
    `The state before block ${blockNumber} is no longer kept, so this operation cannot be run again. ` +
      'A devnet keeps its latest blocks, and none from before it was restarted.',
  );
}

async function minedRun({ chain }: Bundler, receipt: Receipt): Promise<Evidence> {
  const { extrinsic } = receipt;
  await blockBefore(chain, receipt);
  const bytes = (await chain.block(extrinsic.blockHash))?.extrinsics[extrinsic.index];
  const state = await chain.sandbox({ dispatchOf: extrinsic });
  const request = bytes && requestOf(state.metadata, bytes);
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
  const run = await runOf(bundler, hash).catch((error: unknown) => {
    if (error instanceof UnsupportedError) return { problem: error.message };
    throw error;
  });
  if ('problem' in run) return { roots: [], ...run };
  const { state, request, index, refusal } = run;
  const shadow = await (await requestedCall(state, request)).shadow();
  const { problem } = shadow;
  const [root] = problem ? [] : await explainPanics(shadow, names);
  if (!root) return { roots: [], problem: problem?.message ?? 'No contract ran' };
  const whole = decodeTrace(root, names, refusal);
  // A refusal may come from one phase run by itself, or from a bundle with other operations.
  return { roots: index === undefined ? [whole] : phasesOf(whole, index) };
}
