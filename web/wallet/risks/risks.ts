import { risksToControl } from './control';
import { risksToFunds } from './funds';
import { risksOfRepeating } from './repeats';
import type { Risk, RiskContext } from './risk';

const CHECKS = [risksOfRepeating, risksToFunds, risksToControl];

/** They are read from the calls, so it does not matter which form made those. */
export async function risksOf(context: RiskContext): Promise<Risk[]> {
  return (await Promise.all(CHECKS.map((check) => check(context)))).flat();
}
