import type { Address } from '../base/address';
import type { Hex } from '../base/bytes';
import type { Chain, ChainState } from '../chain/chain';
import type { Artifact } from '../contract/artifact';
import { codeHashAt } from '../contract/contract-state';
import type { Names } from './names';

/** The state at the end of a block, or the latest if that block has left the history. */
export function stateAfter(chain: Chain, blockHash: Hex): Promise<ChainState> {
  return chain.state(blockHash).catch(() => chain.state());
}

/** The artifact of the code at an address, or failing that the one that was declared for it. */
export async function artifactAt(
  names: Names,
  state: ChainState,
  address: Address,
): Promise<Artifact | undefined> {
  return names.artifactFor(address, await codeHashAt(state, address));
}
