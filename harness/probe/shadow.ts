import type { ExtrinsicRef, Chain, Sandbox } from '../chain/chain';
import { blockEvents, readEvents } from '../chain/events';
import { decodeExtrinsic } from '../chain/extrinsic';
import type { RuntimeMetadata } from '../chain/metadata';
import type { ContractResult } from '../contract/dry-run';
import { requestOf, type ContractRequest } from '../contract/request';
import { compareEvents, compareResults } from './agreement';
import { Channel, type Listener } from './channel';
import { Recorder } from './recorder';
import { asProblem, disagreement, type Recording, runShadow, traceCall } from './trace-call';

/** Something that ran, recorded in a shadow. */
export interface Shadow extends Recording {
  metadata: RuntimeMetadata;
  /** Runs it once more for another observer, and says how that differed from the real run. */
  rerun(channel: Channel<Listener>): Promise<string | undefined>;
}

/** Coverage builds are slower, and the scripts that steer them end any endless loop. */
const RERUN_BUDGET_FACTOR = 20;
/** No call of these pallets reaches a contract. */
const PLAIN_PALLETS = ['System', 'Balances', 'Timestamp'];

export async function shadowRequest(
  sandbox: Sandbox,
  request: ContractRequest,
  real?: ContractResult,
): Promise<Shadow> {
  const trace = await traceCall(sandbox, request, { real });
  const rerun: Shadow['rerun'] = async (channel) => {
    const result = await runShadow(sandbox, request, RERUN_BUDGET_FACTOR * trace.budget, channel);
    return compareResults(trace.real, result, trace.scripts[0]?.cut ?? false);
  };
  return { ...trace, metadata: sandbox.metadata, rerun };
}

/**
 * A plain contract call is repeated as a dry run, on the state that it met. Anything else, such as
 * a batch, is applied again as it was signed: its limits then have to cover the probes as well.
 */
export async function shadowExtrinsic(
  chain: Chain,
  ref: ExtrinsicRef,
  real?: ContractResult,
): Promise<Shadow | undefined> {
  const block = await chain.block(ref.blockHash);
  const extrinsic = block?.extrinsics[ref.index];
  if (!block || !extrinsic) return undefined;
  const { metadata } = await chain.state(block.parentHash);
  const request = requestOf(metadata, extrinsic);
  if (request) return shadowRequest(await chain.sandbox({ dispatchOf: ref }), request, real);
  const { signer: origin, pallet, call } = decodeExtrinsic(metadata, extrinsic);
  if (origin === undefined || PLAIN_PALLETS.includes(pallet) || call === 'upload_code') {
    return undefined;
  }

  const before = await chain.sandbox({ before: ref });
  const own = ({ extrinsic: index }: { extrinsic: number | undefined }): boolean =>
    index === ref.index;
  const events = (await blockEvents(chain, ref.blockHash)).filter(own);
  const rerun: Shadow['rerun'] = async (observer) => {
    const sandbox = before.copy();
    await sandbox.call('BlockBuilder_apply_extrinsic', extrinsic, { keep: true, observer });
    return compareEvents(events, (await readEvents(sandbox, metadata)).filter(own));
  };
  const options = { metadata, origin, assumption: 'usual' } as const;
  const channel = new Channel(metadata, () => new Recorder({ ...options, overruns: new Map() }));
  const problem = await rerun(channel).then(disagreement, asProblem);
  const { roots, frames } = channel.listener;
  if (!problem && roots.length === 0) return undefined;
  // Nothing follows a first frame that could read the meter, so its last instructions go uncounted.
  for (const root of roots) root.settle(0);
  const scripts = frames.map(({ script }) => script);
  return { roots: roots.map(({ frame }) => frame), scripts, problem, metadata, rerun };
}
