import { decodeCalls, type Address, type Call } from '../../../harness/client';
import { risksToControl } from './control';
import { risksToFunds } from './funds';
import { risksOfRepeating } from './repeats';
import type { Risk, RiskContext } from './risk';

/** Each batch that the account sends to itself is replaced by its calls. */
function flatten(calls: readonly Call[], account: Address): Call[] {
  return calls.flatMap((call) => {
    const inner = call.to === account && call.data && decodeCalls(call.data);
    return inner ? flatten(inner, account) : call;
  });
}

/** They are read from the calls, so it does not matter which form made those. */
export async function risksOf(context: RiskContext): Promise<Risk[]> {
  const flat = { ...context, calls: flatten(context.calls, context.account.address) };
  const checks = [risksOfRepeating(context), risksToFunds(flat), risksToControl(flat)];
  return (await Promise.all(checks)).flat();
}
