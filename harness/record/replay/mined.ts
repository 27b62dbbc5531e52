// Finds an operation on a node, and runs its bundle again here. It only ever reads there.

import type { Address } from '../../base/address';
import { fromHex, type Hex } from '../../base/bytes';
import { InputError } from '../../base/errors';
import { receiptsOf } from '../../bundler/receipts';
import type { Receipt } from '../../bundler/types';
import type { Chain, ChainState } from '../../chain/chain';
import { blockEvents } from '../../chain/events';
import { hashOf } from '../../chain/header';
import { RemoteChain } from '../../chain/remote/remote-chain';
import { storageKey } from '../../chain/storage';
import type { Artifact } from '../../contract/artifact';
import { loadFixture } from '../../contract/artifact-file';
import { asEmission } from '../../contract/events';
import { requestOf } from '../../contract/request';
import { resolveRawCall } from '../../devnet/actions/operation-calls';
import { receiptEnding } from '../../devnet/actions/operation-outcome';
import { Tracing } from '../../devnet/tracing';
import { Names } from '../../devnet/names';
import { traceNamesOf } from '../../devnet/tracing';
import { parseFork } from '../../launch/options';
import { decodeCalls } from '../../protocol/calls';
import { decodeBundleOps } from '../../protocol/entry-point';
import { userOperation, type UserOperation } from '../../protocol/operation';
import { phasesOf } from '../../trace/call-trace';
import { namedTrace, type Explanation } from './explanation';

/** Nodes have no index of events, so the search reads block after block. */
const SEARCH_DEPTH = 5000;

interface Found {
  entryPoint: Address;
  receipt: Receipt;
  op: UserOperation;
}

export interface MinedOptions {
  fork: string;
  entryPoint: string | undefined;
  artifacts: readonly Artifact[];
}

async function findInBlock(
  chain: Chain,
  state: ChainState,
  { hash, entryPoint: wanted }: { hash: Hex; entryPoint: Address | undefined },
): Promise<Found | undefined> {
  const raw = await state.read(storageKey(state.metadata, 'System.Events'));
  if (!raw || !Buffer.from(raw).includes(Buffer.from(fromHex(hash)))) return undefined;
  const { hash: blockHash, number: blockNumber, timestamp } = state.block;
  const events = await blockEvents(chain, blockHash);
  for (const [index, bytes] of (await chain.block(blockHash))?.extrinsics.entries() ?? []) {
    const own = events.filter(({ extrinsic }) => extrinsic === index);
    const emitter = own.map(asEmission).findLast((each) => each?.topics.includes(hash))?.contract;
    const entryPoint = emitter && (wanted ?? emitter);
    if (!entryPoint) continue;
    const inclusion = { extrinsic: { blockHash, index }, transactionHash: hashOf(bytes) };
    const receipts = receiptsOf(own, entryPoint, { ...inclusion, blockNumber, timestamp });
    const receipt = receipts.find((each) => each.hash === hash);
    if (!receipt) continue;
    const input = requestOf(state.metadata, bytes)?.input;
    const op = (input && decodeBundleOps(input))?.[receipt.index] ?? userOperation(receipt);
    return { entryPoint, receipt, op };
  }
  return undefined;
}

async function search(
  chain: Chain,
  from: Hex | number | undefined,
  wanted: { hash: Hex; entryPoint: Address | undefined },
): Promise<Found> {
  const start = from === undefined ? (await chain.state()).block : await chain.block(from);
  if (!start) throw new InputError(`The chain has no block ${from}`);
  let oldest = start.number;
  // A node forgets old states, which ends the search as surely as genesis does.
  let state: ChainState | undefined = await chain.state(start.hash);
  while (state && start.number - state.block.number < SEARCH_DEPTH) {
    const found = await findInBlock(chain, state, wanted);
    if (found) return found;
    oldest = state.block.number;
    state = await chain.state(state.block.parentHash).catch(() => undefined);
  }
  throw new InputError(`No operation has this hash in blocks ${oldest} to ${start.number}`, {
    hint: 'For an older one, add its block: --fork ws://…@1234. One that was never mined needs its JSON.',
  });
}

export async function explainMined(hash: Hex, options: MinedOptions): Promise<Explanation> {
  const { url, block } = parseFork(options.fork);
  const names = new Names();
  for (const artifact of options.artifacts) names.code.add(artifact);
  const wanted = options.entryPoint === undefined ? undefined : names.address(options.entryPoint);
  const chain = await RemoteChain.connect(url);
  try {
    const { entryPoint, receipt, op } = await search(chain, block, { hash, entryPoint: wanted });
    names.add({ name: 'entryPoint', address: entryPoint, artifact: loadFixture('entry_point') });
    const tracing = new Tracing(chain, { names: traceNamesOf(names) });
    const traced = await tracing.mined(receipt.extrinsic);
    const state = await chain.state(receipt.extrinsic.blockHash);
    const whole = await namedTrace(traced.trace, { names, state });
    const roots = whole.roots.flatMap((root) => phasesOf(root, receipt.index));
    const calls = await Promise.all(
      (decodeCalls(op.callData) ?? []).map((call) => resolveRawCall(names, state, call)),
    );
    const { status, reason } = await receiptEnding(names, state, { op, hash, calls }, receipt);
    return {
      version: 1,
      hash,
      sender: op.sender,
      block: receipt.blockNumber,
      status,
      reason,
      cost: String(receipt.actualGasCost),
      decimals: chain.properties.decimals,
      trace: { ...whole, roots },
    };
  } finally {
    await chain.close();
  }
}
