import type * as z from 'zod';
import { InputError } from '../../base/errors';
import { describeInput } from '../../base/text';
import { byName, count, mapping, option, parseOptions } from '../../options/options';

const MAX_CHAINS = 10;
const CHAIN_NAME = /^[a-z][\w-]{0,19}$/i;

const chains = byName(mapping({ id: count.describe("The parachain's id") }));

/** Parachains by name, each with its id. The first is the default. */
export type ChainsInput = z.input<typeof chains>;
export type Chains = z.output<typeof chains>;

export interface OnChain {
  /** One of `chains`. By default it is the devnet's own. */
  chain?: string | undefined;
}

function checkName(name: string): void {
  if (CHAIN_NAME.test(name) && name !== 'relay') return;
  throw new InputError(`${describeInput(name)} cannot name a parachain`, {
    path: [name],
    hint: 'Use up to 20 letters, digits, _ and -, starting with a letter. "relay" is taken.',
  });
}

export const chainsOption = option<ChainsInput, Chains>(
  () => chains,
  (input) => {
    const parsed = parseOptions(chains, input);
    const all = Object.entries(parsed);
    if (all.length === 0 || all.length > MAX_CHAINS) {
      throw new InputError(`Expected 1 to ${MAX_CHAINS} chains, found ${all.length}`, {
        hint: 'Write chains: { a: { id: 1000 }, b: { id: 2000 } }.',
      });
    }
    const owners = new Map<number, string>();
    for (const [name, { id }] of all) {
      checkName(name);
      if (owners.has(id)) {
        throw new InputError(`The chains ${owners.get(id)} and ${name} both have the id ${id}`, {
          path: [name, 'id'],
          hint: 'Give each parachain an id of its own.',
        });
      }
      owners.set(id, name);
    }
    return parsed;
  },
);
