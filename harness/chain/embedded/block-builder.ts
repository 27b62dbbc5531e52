import { concat, fromHex, fromText, NO_BYTES, type Hex } from '../../base/bytes';
import { EnvironmentError } from '../../base/errors';
import { lazy } from '../../base/lazy';
import { RuntimeTrapError } from '../../executor/errors';
import { encodeInteger, encodeList, withLength } from '../../scale/primitives';
import { ScaleReader } from '../../scale/reader';
import type { Block, StorageWrite } from '../chain';
import { decodeHeader, DIGEST_KIND, encodeHeader, ZERO_HASH } from '../header';
import { InvalidTransactionError } from '../invalid-transaction';
import { isParachain, type Inbound } from '../parachain/messages';
import { applyWrites } from '../storage';
import { LocalState } from './local-state';
import { slotDigest } from './slots';

/** The states from which an extrinsic can be replayed. See `SandboxPoint`. */
export interface ReplayPoints {
  before: LocalState;
  dispatchOf: LocalState;
}

export interface BuiltBlock {
  block: Block;
  state: LocalState;
  /** One for each extrinsic. */
  points: readonly ReplayPoints[];
}

export interface BlockContents {
  timestamp: number;
  /** Signed ones; the runtime adds its inherents. */
  extrinsics?: readonly Uint8Array[] | undefined;
  /** Made after the inherents and before the signed extrinsics. */
  writes?: readonly StorageWrite[] | undefined;
  /** For a parachain. */
  inbound?: Inbound | undefined;
}

const KEEP = { keep: true };

const parachain = lazy(
  () => require('../parachain/inherent') as typeof import('../parachain/inherent'),
);

async function initialize(parent: LocalState, logs: Hex[]): Promise<LocalState> {
  const { hash: parentHash, number } = parent.block;
  const roots = { stateRoot: ZERO_HASH, extrinsicsRoot: ZERO_HASH };
  const header = encodeHeader({ parentHash, number: number + 1, ...roots, logs });
  const state = parent.copy();
  await state.call('Core_initialize_block', header, KEEP);
  return state;
}

/** What a node would tell the runtime of the world outside, encoded. */
async function inherentData(parent: LocalState, contents: BlockContents): Promise<Uint8Array> {
  const { timestamp, inbound } = contents;
  const relayed =
    isParachain(parent.metadata) &&
    (await parachain().relayInherentData(parent, timestamp, inbound));
  const entries = Object.entries({ ...relayed, timstap0: encodeInteger(timestamp, 8) });
  return encodeList(entries.map(([id, data]) => concat(fromText(id), withLength(data))));
}

async function inherentsOf(state: LocalState, data: Uint8Array): Promise<Uint8Array[]> {
  const reader = new ScaleReader(await state.call('BlockBuilder_inherent_extrinsics', data));
  return Array.from({ length: reader.length() }, () => withLength(reader.prefixed()));
}

async function apply(state: LocalState, extrinsic: Uint8Array): Promise<ReplayPoints> {
  const before = state.copy();
  const { output, firstTransaction } = await state
    .execute('BlockBuilder_apply_extrinsic', extrinsic, KEEP)
    .catch((error: unknown) => {
      const undecodable = error instanceof RuntimeTrapError && /Bad input data/.test(error.message);
      if (!undecodable) throw error;
      throw new InvalidTransactionError('Undecodable', 'the runtime cannot decode it');
    });
  if (output[0] !== 0) throw InvalidTransactionError.decode(output.subarray(1));
  return { before, dispatchOf: state.copy(firstTransaction ?? before.storage) };
}

async function openBlock(
  parent: LocalState,
  contents: BlockContents,
): Promise<{ state: LocalState; inherents: Uint8Array[]; points: ReplayPoints[] }> {
  const { slots } = parent;
  const state = await initialize(parent, slots ? [slotDigest(slots, contents.timestamp)] : []);
  const inherents = await inherentsOf(state, await inherentData(parent, contents));
  const points: ReplayPoints[] = [];
  for (const inherent of inherents) points.push(await apply(state, inherent));
  return { state, inherents, points };
}

/** Outside a signed extrinsic, a panic means that the runtime wants something which we do not give. */
function explainPanic({ metadata, block }: LocalState): (error: unknown) => never {
  return (cause) => {
    if (!(cause instanceof RuntimeTrapError)) throw cause;
    const where = cause.crate === undefined ? '' : ` in ${cause.crate}`;
    throw new RuntimeTrapError(
      `The runtime ${metadata.version.specName} refuses block ${block.number + 1}${where}: ${cause.reason}`,
      {
        hint: "The embedded chain gives a block its time, its Aura or BABE slot and the relay chain's data. If the runtime needs its own genesis, use --chain-spec; if it needs more, point --backend at its node. A cheat can cause this too.",
        cause,
      },
    );
  };
}

/** Throws `InvalidTransactionError` if the runtime refuses any of the extrinsics. */
export async function buildBlock(parent: LocalState, contents: BlockContents): Promise<BuiltBlock> {
  const { extrinsics: signed = [], writes = [] } = contents;
  const { state, inherents, points } = await openBlock(parent, contents).catch(
    explainPanic(parent),
  );
  await applyWrites(state, writes);
  for (const extrinsic of signed) points.push(await apply(state, extrinsic));

  const header = await state
    .call('BlockBuilder_finalize_block', NO_BYTES, KEEP)
    .catch(explainPanic(parent));
  const after = await LocalState.after(header, state.storage, parent.execution);
  const block = { ...after.block, header, extrinsics: [...inherents, ...signed] };
  return { block, state: after, points };
}

/** Runs a block that was built elsewhere, as far as the extrinsic with this index. */
export async function replayTo(
  parent: LocalState,
  block: Pick<Block, 'header' | 'extrinsics'>,
  index: number,
): Promise<ReplayPoints> {
  const { logs, number } = decodeHeader(block.header);
  const preRuntime = logs.filter((log) => fromHex(log)[0] === DIGEST_KIND.preRuntime);
  const state = await initialize(parent, preRuntime);
  for (const [position, extrinsic] of block.extrinsics.entries()) {
    const points = await apply(state, extrinsic);
    if (position === index) return points;
  }
  throw new EnvironmentError(`Block ${number} has no extrinsic ${index}`);
}
