import { concat, fromHex, fromText, NO_BYTES, toHex, type Hex } from '../../base/bytes';
import { EnvironmentError } from '../../base/errors';
import { RuntimeTrapError } from '../../executor/errors';
import { encodeCompact, encodeInteger, withLength } from '../../scale/primitives';
import { ScaleReader } from '../../scale/reader';
import { asInteger } from '../../scale/value';
import type { Block, StorageWrite } from '../chain';
import { decodeHeader, DIGEST_KIND, encodeHeader, ZERO_HASH } from '../header';
import { InvalidTransactionError } from '../invalid-transaction';
import type { RuntimeMetadata } from '../metadata';
import { LocalState } from './local-state';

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
}

const KEEP = { keep: true };
const BABE_SECONDARY_PLAIN = 2;

/** The least time between two blocks that the runtime accepts. */
export function minimumBlockTime(metadata: RuntimeMetadata): number {
  const period = Number(asInteger(metadata.constant('Timestamp.MinimumPeriod')));
  return metadata.hasPallet('Aura') || metadata.hasPallet('Babe') ? 2 * period : period;
}

/** A runtime with slots insists that the header's slot matches the timestamp. */
async function slotDigests(parent: LocalState, timestamp: number): Promise<Hex[]> {
  const digest = async (engine: string, api: string, author: Uint8Array): Promise<Hex[]> => {
    const duration = new ScaleReader(await parent.call(api, NO_BYTES)).unsigned(8);
    const claim = concat(author, encodeInteger(BigInt(timestamp) / duration, 8));
    const kind = Uint8Array.of(DIGEST_KIND.preRuntime);
    return [toHex(concat(kind, fromText(engine), withLength(claim)))];
  };
  if (parent.metadata.hasPallet('Aura')) return digest('aura', 'AuraApi_slot_duration', NO_BYTES);
  if (!parent.metadata.hasPallet('Babe')) return [];
  return digest('BABE', 'BabeApi_configuration', Uint8Array.of(BABE_SECONDARY_PLAIN, 0, 0, 0, 0));
}

async function initialize(parent: LocalState, logs: Hex[]): Promise<LocalState> {
  const { hash: parentHash, number } = parent.block;
  const roots = { stateRoot: ZERO_HASH, extrinsicsRoot: ZERO_HASH };
  const header = encodeHeader({ parentHash, number: number + 1, ...roots, logs });
  const state = parent.copy();
  await state.call('Core_initialize_block', header, KEEP);
  return state;
}

async function inherentsAt(state: LocalState, timestamp: number): Promise<Uint8Array[]> {
  const data = concat(
    encodeCompact(1),
    fromText('timstap0'),
    withLength(encodeInteger(timestamp, 8)),
  );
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

/** Throws `InvalidTransactionError` if the runtime refuses any of the extrinsics. */
export async function buildBlock(parent: LocalState, contents: BlockContents): Promise<BuiltBlock> {
  const { timestamp, extrinsics: signed = [], writes = [] } = contents;
  const state = await initialize(parent, await slotDigests(parent, timestamp));
  const inherents = await inherentsAt(state, timestamp);
  const points: ReplayPoints[] = [];
  for (const inherent of inherents) points.push(await apply(state, inherent));
  for (const { key, value, childId } of writes) await state.write(key, value, childId);
  for (const extrinsic of signed) points.push(await apply(state, extrinsic));

  const header = await state.call('BlockBuilder_finalize_block', NO_BYTES, KEEP);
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
