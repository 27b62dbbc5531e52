import { parseDuration } from '../../harness/base/duration';
import { InputError } from '../../harness/base/errors';
import { within } from '../../harness/scale/options';

const SPANS = { day: 86_400_000, hour: 3_600_000, minute: 60_000, second: 1000 };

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
export function shorten(text: string): string {
  return text.length > 16 ? `${text.slice(0, 6)}…${text.slice(-6)}` : text;
}

/** A moment on the chain's clock, which is not the wall's. */
export function formatTime(milliseconds: number | bigint): string {
  const date = new Date(Number(milliseconds));
  return Number.isNaN(date.getTime()) ? 'the far future' : `${dates.format(date)} UTC`;
}

/** In its largest unit and the next: "1 day 6 hours". */
export function formatDuration(milliseconds: number | bigint): string {
  let left = Number(milliseconds);
  const parts = Object.entries(SPANS).map(([unit, span]) => {
    const size = Math.floor(left / span);
    left %= span;
    return size > 0 ? count(size, unit) : '';
  });
  const first = parts.findIndex(Boolean);
  const largest = parts.slice(first, first + 2).join(' ');
  return first < 0 ? `${milliseconds} ms` : largest.trim();
}

export function parsePositiveDuration(text: string, field: string): number {
  const duration = within([field], () => parseDuration(text));
  if (duration > 0) return duration;
  throw new InputError('Enter a time above zero', { path: [field] });
}
