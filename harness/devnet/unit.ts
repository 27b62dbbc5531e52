import { AsyncLocalStorage } from 'node:async_hooks';
import { scopeUnit, unitDecimals } from '../base/amount';
import type { Chain } from '../chain/chain';

const scope = new AsyncLocalStorage<number>();

/**
 * In `work`, and in all that it starts, `UNIT` is one whole token of this chain. So devnets on
 * different chains can share a process. A scope slows promises down, so none is opened in vain.
 */
export function inUnitOf<Result>(
  { properties }: Pick<Chain, 'properties'>,
  work: () => Result,
): Result {
  if (properties.decimals === unitDecimals()) return work();
  scopeUnit(() => scope.getStore());
  return scope.run(properties.decimals, work);
}
