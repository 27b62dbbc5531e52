import { InputError, type Path } from './errors';
import { describeInput } from './text';

export const UNIT = 10n ** 12n;

const UNIT_DIGITS = 12;
/** A 256-bit integer has 78 digits; this leaves room for separators. */
const MAX_LENGTH = 200;
const INTEGER = /^([+-]?)(0x[0-9a-f]+|\d+)$/i;
const IN_UNITS = /^([+-]?)(\d+)(?:\.(\d+))? ?UNIT$/;
const WITH_EXPONENT = /^([+-]?)(\d+)(?:\.(\d+))?e([+-]?\d{1,2})$/i;

/** Such as `1.5e18`, if that is a whole number. */
function readExponent(text: string): bigint | undefined {
  const [, sign = '', whole, fraction = '', exponent] = WITH_EXPONENT.exec(text) ?? [];
  if (!whole) return undefined;
  const scaled = BigInt(sign + whole + fraction);
  const shift = BigInt(Number(exponent) - fraction.length);
  if (shift >= 0n) return scaled * 10n ** shift;
  return scaled % 10n ** -shift === 0n ? scaled / 10n ** -shift : undefined;
}

function readInteger(text: string): bigint | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const bare = text.trim().replace(/(?<=[0-9a-f])_(?=[0-9a-f])/gi, '');
  const [, sign, digits] = INTEGER.exec(bare) ?? [];
  if (digits) return sign === '-' ? -BigInt(digits) : BigInt(digits);

  const [, unitSign = '', whole, fraction = ''] = IN_UNITS.exec(bare) ?? [];
  const decimals = fraction.replace(/0+$/, '');
  if (!whole) return readExponent(bare);
  if (decimals.length > UNIT_DIGITS) return undefined;
  return BigInt(unitSign + whole + decimals.padEnd(UNIT_DIGITS, '0'));
}

/** Reads an exact integer: decimal or hex, with `_` between digits, as `1.5e18` or as `1.5 UNIT`. */
export function parseInteger(input: unknown, path: Path = []): bigint {
  if (typeof input === 'bigint') return input;
  if (typeof input === 'number' && Number.isSafeInteger(input)) return BigInt(input);
  const value = typeof input === 'string' ? readInteger(input) : undefined;
  if (value !== undefined) return value;
  throw new InputError(`Expected an integer, found ${describeInput(input)}`, {
    path,
    hint:
      typeof input === 'number'
        ? 'Pass a bigint or a string: a number is exact only for whole values below 2^53.'
        : `Write it as 1000, 1_000, 0x3e8, 1.5e18 or 1.5 UNIT (up to ${UNIT_DIGITS} decimals).`,
  });
}

/**
 * An amount in UNIT, without rounding. `parseInteger` reads it back.
 *
 *     formatUnits(1_500_000_000_000n); // 1.5 UNIT
 */
export function formatUnits(amount: bigint): string {
  const size = amount < 0n ? -amount : amount;
  const fraction = (size % UNIT).toString().padStart(UNIT_DIGITS, '0').replace(/0+$/, '');
  return `${amount < 0n ? '-' : ''}${size / UNIT}${fraction && `.${fraction}`} UNIT`;
}
