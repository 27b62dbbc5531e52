import { formatUnits, wholeToken } from '../base/amount';
import type { Names } from '../devnet/names';
import type { DevnetEvent, Outcome } from '../devnet/outcome';
import { showValue } from '../scale/print';

/** An amount, with its size in UNIT when the digits are too many to count. */
export function showAmount(amount: bigint): string {
  const size = amount < 0n ? -amount : amount;
  // Beyond 128 bits it is no balance.
  const isLarge = size >= wholeToken() / 10_000n && size >> 128n === 0n;
  return isLarge ? `${amount} (${formatUnits(amount)})` : String(amount);
}

export function showEvent({ source, name, fields }: DevnetEvent, names: Names): string {
  return `${source}.${name}${fields === null ? '' : `: ${showValue(fields, names)}`}`;
}

/** How something ended, in the words of `expect`. */
export function showEnding(outcome: Outcome, names: Names): string {
  const { status, error, dispatchError, rejection } = outcome;
  const detail = {
    succeeded: [],
    pooled: [],
    trapped: [],
    reverted: [error === undefined ? undefined : showValue(error, names)],
    failed: [dispatchError],
    rejected: [rejection?.code, rejection?.rule, rejection?.rpcCode],
  }[status].filter((part) => part !== undefined);
  return detail.length > 0 ? `${status}: ${detail.join(', ')}` : status;
}
