import { InputError } from './errors';
import { describeInput } from './text';

const UNITS: [pattern: RegExp, milliseconds: number][] = [
  [/^(ms|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1_000],
  [/^(m|mins?|minutes?)$/, 60_000],
  [/^(h|hours?)$/, 3_600_000],
  [/^(d|days?)$/, 86_400_000],
  [/^(w|weeks?)$/, 604_800_000],
];
const PART = /(\d+(?:\.\d+)?) ?([a-z]+) ?/y;
/** A thousand years, which keeps every timestamp an exact number. */
const LONGEST = 1000 * 365 * 86_400_000;

function readDuration(text: string): number {
  if (text === '0') return 0;
  const sign = text.startsWith('-') ? -1 : 1;
  let total = 0;
  PART.lastIndex = /^[+-]/.test(text) ? 1 : 0;
  do {
    const [, size, unit = ''] = PART.exec(text) ?? [];
    total += Number(size) * (UNITS.find(([pattern]) => pattern.test(unit))?.[1] ?? NaN);
  } while (PART.lastIndex < text.length && !Number.isNaN(total));
  return sign * Math.round(total);
}

/**
 * Reads `90s`, `1h 30m` or `-2d` as milliseconds. A number is already in milliseconds.
 *
 *     parseDuration('1h'); // 3600000
 */
export function parseDuration(input: unknown): number {
  const milliseconds = typeof input === 'string' ? readDuration(input.trim()) : input;
  if (Number.isInteger(milliseconds) && Math.abs(Number(milliseconds)) <= LONGEST) {
    return Number(milliseconds);
  }
  throw new InputError(`Expected a length of time, found ${describeInput(input)}`, {
    hint: 'Give it a unit, as in 500ms, 90s, 15m, 2h, 1d 12h or 4w; at most 1000 years.',
  });
}
