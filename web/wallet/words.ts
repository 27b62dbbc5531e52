import { InputError, parseDuration, within } from '../../harness/client';
import { inChainPrefix } from './address-prefix';

const SPANS = { day: 86_400_000, hour: 3_600_000, minute: 60_000, second: 1000, millisecond: 1 };

const dates = new Intl.DateTimeFormat('en-GB', {
  dateStyle: 'medium',
  timeStyle: 'medium',
  timeZone: 'UTC',
});

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

export function listOf(items: readonly string[]): string {
  return new Intl.ListFormat('en-GB').format(items);
}

/** The two ends of an address or a hash. */
export function shorten(whole: string): string {
  const text = inChainPrefix(whole);
  return text.length > 16 ? `${text.slice(0, 6)}…${text.slice(-6)}` : text;
}

/** A moment on the chain's clock, which is not the wall's. */
export function formatTime(milliseconds: number | bigint): string {
  const date = new Date(Number(milliseconds));
  return Number.isNaN(date.getTime()) ? 'the far future' : `${dates.format(date)} UTC`;
}

/** "1 day 6 hours". It is exact, unless it is cut to its largest few `units`. */
export function formatDuration(milliseconds: number | bigint, units = Infinity): string {
  let left = Number(milliseconds);
  const parts = Object.entries(SPANS).flatMap(([unit, span]) => {
    const size = Math.floor(left / span);
    left %= span;
    return size > 0 ? count(size, unit) : [];
  });
  return parts.slice(0, units).join(' ') || '0 seconds';
}

export function parsePositiveDuration(text: string, field: string): number {
  const duration = within([field], () => parseDuration(text));
  if (duration > 0) return duration;
  throw new InputError('Enter a time above zero', { path: [field] });
}
