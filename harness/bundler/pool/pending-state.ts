import type { Sandbox } from '../../chain/chain';
import { dryRun } from '../../contract/dry-run';
import { bundleCall } from '../building/bundle-call';
import type { Context } from '../context';
import type { PoolEntry } from './pool';
import { catchRefusal } from '../refusal';
import type { BlockView } from '../view';

/**
 * A copy of the state after these pending operations, each in a bundle of its own. One that fails
 * leaves no mark, so the nonce of what builds on it is then refused.
 */
export async function stateAfter(
  view: BlockView,
  ancestors: readonly PoolEntry[],
  context: Context,
): Promise<Sandbox> {
  let state = await view.sandbox();
  let key = '';
  for (const entry of ancestors) {
    key += entry.hash;
    const known = view.pendingStates.get(key);
    const next = known ?? state.copy();
    if (!known) {
      await catchRefusal(async () =>
        dryRun(next, await bundleCall(next, [entry], context), { keep: true }),
      );
      view.pendingStates.set(key, next);
    }
    state = next;
  }
  return state.copy();
}
