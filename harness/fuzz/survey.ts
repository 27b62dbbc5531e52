// What a search can learn from the devnet before its first action.

import { NO_BYTES } from '../base/bytes';
import { balanceOf } from '../chain/accounts';
import type { LocalState } from '../chain/embedded/local-state';
import { readContractInfo } from '../contract/contract-state';
import type { DevnetContext } from '../devnet/context';
import { BYTES_TYPE, unsigned, type Type } from '../scale/types';
import type { Plan } from './plan';
import type { Random } from './random';
import type { WatchedContract } from './simulators/direct';
import { addStored } from './simulators/outputs';
import { readCodeFacts } from './values/constants';
import { Dictionary } from './values/dictionary';
import { type Sources, ZERO_ADDRESS } from './values/draw';
import type { Slot } from './values/slots';

/** How many cells of each contract's storage are read for values. */
const MAX_CELLS = 100;
const [SELECTOR, HASH] = [4, 32].map((length): Type => ({ kind: 'bytes', length })) as [Type, Type];

export interface Survey {
  readonly sources: Sources;
  readonly watched: readonly WatchedContract[];
  readonly readsBlockNumber: boolean;
}

export async function survey(
  devnet: DevnetContext,
  state: LocalState,
  plan: Plan,
  random: Random,
): Promise<Survey> {
  const { names } = devnet;
  const dictionary = new Dictionary(random);
  const parties = [...new Set(plan.parties.map((name) => names.address(name)))];
  const others = new Set([ZERO_ADDRESS]);
  const constants = new Set(plan.constants);
  for (const value of constants) dictionary.add({ type: unsigned(256), value });
  const watched: WatchedContract[] = [];
  let readsBlockNumber = false;
  for (const { name, address, artifact, isImplicit } of names.own()) {
    // The bundler pays for what accounts do, so its balance means nothing.
    if (name === 'bundler') continue;

    const isParty = parties.includes(address);
    if (!isParty) others.add(address);
    else dictionary.add({ type: unsigned(128), value: await balanceOf(state, address) });
    if (!artifact || (!isParty && (isImplicit || address === devnet.names.resolve('entryPoint'))))
      continue;
    const facts = readCodeFacts(artifact.code);
    readsBlockNumber ||= facts.readsBlockNumber;
    if (isParty) for (const constant of facts.integers) constants.add(constant);
    dictionary.add({ type: HASH, value: artifact.codeHash });
    for (const { selector: value } of artifact.abi.messages) {
      for (const type of [SELECTOR, BYTES_TYPE]) dictionary.add({ type, value });
    }
    const { trieId } = (await readContractInfo(state, address)) ?? {};
    if (!trieId) continue;
    watched.push({ trieId, artifact });
    // On a fork, each cell would be a request to the node.
    const count = devnet.origin ? 0 : MAX_CELLS;
    const slots: Slot[] = [];
    for (const key of await state.keys({ prefix: NO_BYTES, count, childId: trieId })) {
      addStored(slots, { artifact, key, value: (await state.read(key, trieId)) ?? NO_BYTES });
    }
    for (const slot of slots) dictionary.add(slot);
  }
  const sources = { random, dictionary, constants: [...constants], parties, others: [...others] };
  return { sources, watched, readsBlockNumber };
}
