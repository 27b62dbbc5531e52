import type { Address } from '../base/address';
import type { Hex } from '../base/bytes';
import { InputError } from '../base/errors';
import type { Chain, ChainState } from '../chain/chain';
import type { Artifact } from '../contract/artifact';
import { codeHashAt, readContractInfo, type ContractInfo } from '../contract/contract-state';
import type { Named, Names } from './names';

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

/** The artifact of the code that a name's contract runs now, if that is known and not its own. */
export async function replacementOf(
  { chain, names }: { chain: Chain; names: Names },
  { address, artifact, isPlanned }: Named,
): Promise<Artifact | undefined> {
  const codeHash = isPlanned ? undefined : await codeHashAt(await chain.state(), address);
  return codeHash && codeHash !== artifact?.codeHash ? names.code.find(codeHash) : undefined;
}

/** Refuses a cheat on a contract that is not there. `what` is what it thus lacks. */
export async function deployedContract(
  state: ChainState,
  { name, address }: Pick<Named, 'name' | 'address'>,
  what: string,
): Promise<ContractInfo> {
  const info = await readContractInfo(state, address);
  if (info) return info;
  throw new InputError(`${name} is not deployed, so it has no ${what}`, {
    hint: 'If it is an account, declare it with "deployed: true".',
  });
}
