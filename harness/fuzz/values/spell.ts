import { formatUnits, wholeToken } from '../../base/amount';
import type { Names } from '../../devnet/names';
import type { Type, Value } from '../../scale/types';
import { ZERO_ADDRESS } from './draw';
import { addSlots, replaced } from './slots';

const DAY = 86_400_000n;
const TIME_UNITS = [
  [DAY, 'd'],
  [3_600_000n, 'h'],
  [60_000n, 'm'],
  [1000n, 's'],
  [1n, 'ms'],
] as const;
export const ROUND_TIMES = TIME_UNITS.map(([size]) => size);

export function spellTime(milliseconds: bigint): string {
  let left = milliseconds;
  const parts = TIME_UNITS.flatMap(([size, unit]) => {
    const count = left / size;
    left %= size;
    return count > 0n ? `${count}${unit}` : [];
  });
  return parts.join(' ') || '0';
}

/** A value as a person would write it: with names for addresses, and round balances in UNIT. */
export function spell(type: Type, value: Value, names: Names): unknown {
  let written: unknown = value;
  for (const slot of addSlots([], { name: '', type, value, path: [] })) {
    const { type: inner, value: part, path } = slot;
    if (inner.kind === 'address' && typeof part === 'string') {
      written = replaced(
        written,
        path,
        part === ZERO_ADDRESS ? `0x${'00'.repeat(32)}` : names.nameOf(part),
      );
    } else if (inner.kind === 'integer' && inner.bits === 128 && typeof part === 'bigint') {
      const isRound = part > 0n && (1000n * part) % wholeToken() === 0n;
      if (isRound) written = replaced(written, path, formatUnits(part));
    }
  }
  return written;
}
