import { onChain, type DevnetContext } from '../../devnet/context';
import { chainsOption, type Chains } from '../../devnet/network/options';
import { parseOptions, text } from '../../options/options';
import { child, entries, errorAt, located, toPlain, type Tree } from './tree';

export const chainOption = text.describe('One of "chains"; by default the first');

/** A declaration or a step, with its `chain` set apart. */
export function splitChain(whole: Tree): { tree: Tree; chain: Tree | undefined } {
  const chain = child(whole, 'chain');
  const others = entries(whole).filter(([key]) => key !== 'chain');
  return { tree: chain ? { ...whole, value: new Map(others) } : whole, chain };
}

/** The devnet that a declaration or a step is for. */
export function devnetOf(
  { chain }: { chain: Tree | undefined },
  first: DevnetContext,
): DevnetContext {
  if (!chain) return first;
  return located(chain, () => onChain(first, parseOptions(chainOption, toPlain(chain))));
}

export function readChains(document: Tree): Chains | undefined {
  const tree = child(document, 'chains');
  if (tree && child(document, 'state')) {
    const hint = 'A saved devnet holds one chain. Remove one of the two.';
    throw errorAt(tree, '"chains" and "state" cannot be used together', hint);
  }
  return tree && located(tree, () => parseOptions(chainsOption, toPlain(tree)));
}
