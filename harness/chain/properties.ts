import { UNIT_DECIMALS } from '../base/amount';
import { isMapping } from '../base/mapping';

/** What a chain's spec tells of its own token. The runtime does not know it. */
export interface ChainProperties {
  /** One whole token is 10 to this power. */
  readonly decimals: number;
  readonly symbol: string;
}

export const DEFAULT_PROPERTIES: ChainProperties = { decimals: UNIT_DECIMALS, symbol: 'UNIT' };

/** With more, a million tokens would not fit a balance. */
const MAX_DECIMALS = 30;
const SYMBOL = /^[\p{L}\p{N}$._-]{1,16}$/u;

/** From a spec's `properties`, or `system_properties`. A chain with several tokens lists its own first. */
export function readProperties(json: unknown): ChainProperties {
  const own = (key: string): unknown => [isMapping(json) ? json[key] : undefined].flat()[0];
  const [decimals, symbol] = [Number(own('tokenDecimals') ?? NaN), own('tokenSymbol')];
  const isUsable = Number.isInteger(decimals) && decimals >= 0 && decimals <= MAX_DECIMALS;
  return {
    decimals: isUsable ? decimals : DEFAULT_PROPERTIES.decimals,
    symbol: typeof symbol === 'string' && SYMBOL.test(symbol) ? symbol : DEFAULT_PROPERTIES.symbol,
  };
}
