import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { concat, toHex } from '../../harness/base/bytes';
import { messageOf } from '../../harness/base/errors';
import type { Block, Chain } from '../../harness/chain/chain';
import { EmbeddedChain } from '../../harness/chain/embedded/embedded-chain';
import { decodeHeader, encodeHeader } from '../../harness/chain/header';
import { RuntimeTrapError } from '../../harness/executor/errors';
import { rawSpec } from '../../harness/launch/chain-spec';
import { openChain } from '../../harness/launch/open-chain';
import type { BackendOptions } from '../../harness/launch/options';
import { encodeCompact } from '../../harness/scale/primitives';
import type { Suite } from '../../harness/scenario';
import { recordChain } from './blocks';
import type { RecordedChain } from './recording';
import { replayRoots } from './replay';
import { playOn } from './steps';

async function nodeOnOurGenesis(options: BackendOptions): Promise<Chain> {
  const genesis = await (await EmbeddedChain.start()).state();
  const folder = mkdtempSync(join(tmpdir(), 'aa-devnet-parity-'));
  try {
    const chainSpec = join(folder, 'raw.json');
    writeFileSync(chainSpec, rawSpec(genesis.storage.flatten().top));
    return await openChain({ ...options, runtime: undefined, chainSpec });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** As on import: the runtime traps unless the roots that the node computes are the header's. */
async function execute(node: Chain, { header, extrinsics, parentHash }: Block): Promise<void> {
  const parent = await node.state(parentHash);
  await parent.call(
    'Core_execute_block',
    concat(header, encodeCompact(extrinsics.length), ...extrinsics),
  );
}

function withWrongRoot(block: Block): Block {
  const stateRoot = toHex(new Uint8Array(32).fill(7));
  return { ...block, header: encodeHeader({ ...decodeHeader(block.header), stateRoot }) };
}

/**
 * Starts the node from a raw spec of our genesis and has it re-execute blocks that we built.
 * It can execute only on a parent that it has, so it mines the same extrinsics first.
 */
export async function checkRoots(
  options: BackendOptions,
  suite: Suite,
): Promise<{ roots: RecordedChain; found: string[] }> {
  const node = await nodeOnOurGenesis(options);
  try {
    await playOn(node, suite);
    const roots = await recordChain(node, false);
    const found: string[] = [];
    const mismatches = await replayRoots(roots, async (block) => {
      await execute(node, block).catch((error: unknown) => {
        found.push(`The node refused our block ${block.number}: ${messageOf(error)}`);
      });
      if (block.number !== 1) return;
      const control = await execute(node, withWrongRoot(block)).catch((error: unknown) => error);
      if (!(control instanceof RuntimeTrapError))
        found.push('The node did not refuse a wrong root');
    });
    return { roots, found: [...found, ...mismatches] };
  } finally {
    await node.close();
  }
}
