import { fromHex, NO_BYTES, toHex } from '../../harness/base/bytes';
import type { Block, Chain, ChainState } from '../../harness/chain/chain';
import { eventRecordType, toChainEvent, type ChainEvent } from '../../harness/chain/events';
import { decodeExtrinsic } from '../../harness/chain/extrinsic';
import type { RuntimeMetadata } from '../../harness/chain/metadata';
import { storageKey } from '../../harness/chain/storage';
import { dryRun } from '../../harness/contract/dry-run';
import { requestOf } from '../../harness/contract/request';
import { toJson } from '../../harness/rpc/protocol';
import { decode } from '../../harness/scale/decode';
import { asList } from '../../harness/scale/value';
import { differences } from './differences';
import type { RecordedBlock, RecordedChain } from './recording';

async function dryRunOf(parent: ChainState, extrinsic: Uint8Array): Promise<unknown> {
  const request = requestOf(parent.metadata, extrinsic);
  if (!request) return null;
  const { output, events, ...rest } = await dryRun(parent, request);
  return JSON.parse(toJson({ ...rest, output: toHex(output), eventCount: events().length }));
}

export async function recordBlock(
  chain: Chain,
  block: Block,
  withDryRuns: boolean,
): Promise<RecordedBlock> {
  const [parent, state] = [await chain.state(block.parentHash), await chain.state(block.hash)];
  const signed = block.extrinsics.filter((each) => decodeExtrinsic(parent.metadata, each).signer);
  return {
    hash: block.hash,
    timestamp: block.timestamp,
    extrinsics: signed.map(toHex),
    events: toHex((await state.read(storageKey(parent.metadata, 'System.Events'))) ?? NO_BYTES),
    dryRuns: withDryRuns ? await Promise.all(signed.map((each) => dryRunOf(parent, each))) : [],
  };
}

/** Reads a node's whole chain. */
export async function recordChain(node: Chain, withDryRuns: boolean): Promise<RecordedChain> {
  const blocks: RecordedBlock[] = [];
  for (let block = await node.block(1); block; block = await node.block(block.number + 1)) {
    blocks.push(await recordBlock(node, block, withDryRuns));
  }
  return { genesisHash: node.genesisHash, blocks };
}

function eventsIn(metadata: RuntimeMetadata, { events }: RecordedBlock): ChainEvent[] {
  const list = { kind: 'list', item: eventRecordType(metadata) } as const;
  return asList(decode(list, fromHex(events))).map(toChainEvent);
}

/** Hashes aside, which cover the runtime's code. */
export function blockDifferences(
  place: string,
  metadata: RuntimeMetadata,
  [node, embedded]: [RecordedBlock, RecordedBlock],
): string[] {
  const dryRuns = differences(`${place}: dryRuns`, node.dryRuns, embedded.dryRuns);
  if (node.events === embedded.events) return dryRuns;
  const events = differences(
    `${place}: events`,
    eventsIn(metadata, node),
    eventsIn(metadata, embedded),
  );
  return [
    ...(events.length > 0 ? events : [`${place}: the events are encoded differently`]),
    ...dryRuns,
  ];
}
