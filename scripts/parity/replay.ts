import { fromHex } from '../../harness/base/bytes';
import { messageOf } from '../../harness/base/errors';
import type { Block, Chain } from '../../harness/chain/chain';
import { EmbeddedChain } from '../../harness/chain/embedded/embedded-chain';
import { storageWrite } from '../../harness/chain/storage';
import { blockDifferences, recordBlock } from './blocks';
import { differences } from './differences';
import type { RecordedChain, Recording } from './recording';

/**
 * Mines the embedded chain's next block at the time of the node's. The runtime checks signatures
 * against the hash that it has stored for block 0, so with the node's there, it takes the very
 * bytes that the node took.
 */
async function mineLike(
  chain: EmbeddedChain,
  node: RecordedChain,
  extrinsics: Uint8Array[],
): Promise<Block> {
  const { metadata, block } = await chain.state();
  const genesis = { name: 'System.BlockHash', keys: [0], value: node.genesisHash };
  const writes = block.number === 0 ? [storageWrite(metadata, genesis)] : [];
  const timestamp = node.blocks[block.number]?.timestamp;
  return chain.mine({ extrinsics, writes, ...(timestamp && { timestamp }) });
}

/** An embedded chain under a node's conditions: its genesis hash and clock, and no snapshots. */
export async function imitationOf(node: RecordedChain): Promise<Chain> {
  const chain = await EmbeddedChain.start();
  return {
    genesisHash: node.genesisHash,
    properties: chain.properties,
    state: (hash) => chain.state(hash),
    block: (id) => chain.block(id),
    sandbox: (point) => chain.sandbox(point),
    onBlock: (listener) => chain.onBlock(listener),
    close: () => chain.close(),
    async submit(extrinsic) {
      const block = await mineLike(chain, node, [extrinsic]);
      return { blockHash: block.hash, index: block.extrinsics.length - 1 };
    },
  };
}

/** Feeds the node's extrinsics to the embedded chain, and stops at the first block that differs. */
export async function replaySuite(suite: Recording['suite']): Promise<string[]> {
  const chain = await EmbeddedChain.start({ engine: 'both' });
  const { metadata } = await chain.state();
  for (const [index, theirs] of suite.blocks.entries()) {
    const scenario = suite.scenarios.find(({ lastBlock }) => lastBlock > index);
    const place = `"${scenario?.name}", block ${index + 1}`;
    const found = await mineLike(chain, suite, theirs.extrinsics.map(fromHex)).then(
      async (block) =>
        blockDifferences(place, metadata, [theirs, await recordBlock(chain, block, true)]),
      (error: unknown) => [`${place}: ${messageOf(error)}`],
    );
    if (found.length > 0) return found;
  }
  return [];
}

/** Builds the blocks that a node built on our genesis. A block's hash covers its state root. */
export async function replayRoots(
  roots: RecordedChain,
  onBlock?: (block: Block) => Promise<void>,
): Promise<string[]> {
  const chain = await EmbeddedChain.start({ engine: 'both' });
  if (chain.genesisHash !== roots.genesisHash) {
    return differences('genesis hash', roots.genesisHash, chain.genesisHash);
  }
  for (const { hash, timestamp, extrinsics } of roots.blocks) {
    const block = await chain.mine({ timestamp, extrinsics: extrinsics.map(fromHex) });
    await onBlock?.(block);
    if (block.hash !== hash) return differences(`hash of block ${block.number}`, hash, block.hash);
  }
  return [];
}
