import { InputError, type Path } from './errors';
import { describeInput } from './text';

/** One whole token of our own runtime, and of substrate-contracts-node's. */
export const UNIT = 10n ** 12n;
export const UNIT_DECIMALS = 12;

let usualDecimals = UNIT_DECIMALS;
let scopedDecimals: (() => number | undefined) | undefined;

/**
 * Makes `UNIT` in text mean one whole token of this chain, in the whole page or process.
 *
 *     setUnit(await client.chain.info());
 */
export function setUnit({ decimals }: { decimals: number }): void {
  usualDecimals = decimals;
}

/** Where `read` gives a number, that counts in place of what `setUnit` set. */
export function scopeUnit(read: () => number | undefined): void {
  scopedDecimals = read;
}

/** How many decimals the token of the chain in use has. */
export function unitDecimals(): number {
  return scopedDecimals?.() ?? usualDecimals;
}

/** What `1 UNIT` comes to on the chain in use. */
export function wholeToken(): bigint {
  return 10n ** BigInt(unitDecimals());
}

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
  if (decimals.length > unitDecimals()) return undefined;
  return BigInt(unitSign + whole + decimals.padEnd(unitDecimals(), '0'));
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
        : `Write it as 1000, 1_000, 0x3e8, 1.5e18 or 1.5 UNIT (up to ${unitDecimals()} decimals).`,
  });
}

/** Whether this is an amount that only a chain with more decimals than ours can take. */
export function needsMoreDecimals(input: unknown): boolean {
  const fraction = typeof input === 'string' && IN_UNITS.exec(input.replaceAll('_', ''))?.[3];
  return Boolean(fraction && fraction.length > UNIT_DECIMALS);
}

/**
 * An amount in UNIT, without rounding, which `parseInteger` reads back; or in the given token.
 *
 *     formatUnits(1_500_000_000_000n); // 1.5 UNIT
 *     formatUnits(15_000_000_000n, { decimals: 10, symbol: 'PAS' }); // 1.5 PAS
 */
export function formatUnits(
  amount: bigint,
  token?: { decimals?: number | undefined; symbol?: string | undefined },
): string {
  const { decimals = unitDecimals(), symbol = 'UNIT' } = token ?? {};
  const [size, unit] = [amount < 0n ? -amount : amount, 10n ** BigInt(decimals)];
  const fraction = (size % unit).toString().padStart(decimals, '0').replace(/0+$/, '');
  return `${amount < 0n ? '-' : ''}${size / unit}${fraction && `.${fraction}`} ${symbol}`;
}

/** For JSON that holds amounts and is shown later, perhaps by another process. */
export function unusualDecimals(): { decimals?: number } {
  const decimals = unitDecimals();
  return decimals === UNIT_DECIMALS ? {} : { decimals };
}

export const largest = (amounts: readonly bigint[]): bigint =>
  amounts.reduce((most, each) => (each > most ? each : most));
