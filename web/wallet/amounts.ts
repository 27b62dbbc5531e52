import { InputError, type Address } from '../../harness/client';

/** The chain's own currency, or a PSP22 token. */
export interface Asset {
  symbol: string;
  decimals: number;
  token?: Address;
}

const MAX_BALANCE = 2n ** 128n - 1n;

/** How many decimals to show, and which way to round. */
interface Rounding {
  digits: number;
  up?: boolean;
}

/** What is held is never overstated, and what may be charged never understated. */
export const AS_BALANCE: Rounding = { digits: 4 };
export const AS_COST: Rounding = { digits: 6, up: true };

/** Exact, unless it is told how to round. */
export function formatAmount(amount: bigint, asset: Asset, rounding?: Rounding): string {
  if (amount < 0n) return `−${formatAmount(-amount, asset, rounding)}`;
  const digits = Math.min(rounding?.digits ?? Infinity, asset.decimals);
  const step = 10n ** BigInt(asset.decimals - digits);
  const shown = (rounding?.up ? amount + step - 1n : amount) / step;
  if (shown === 0n && amount > 0n) return `< ${formatAmount(step, asset)}`;
  const one = 10n ** BigInt(digits);
  const fraction = (shown % one).toString().padStart(digits, '0').replace(/0+$/, '');
  return `${(shown / one).toLocaleString('en-US')}${fraction && `.${fraction}`} ${asset.symbol}`;
}

/** As `parseAmount` reads it. */
export function amountText(amount: bigint, { decimals }: Asset): string {
  return formatAmount(amount, { decimals, symbol: '' }).replace(/[, ]/g, '');
}

/** It marks decimals to some people, and thousands to others. */
export function refuseComma(text: string, path: readonly (string | number)[]): void {
  if (!text.includes(',')) return;
  const hint = 'Write a point before decimals and nothing between thousands, as 1.5 or 1000.';
  throw new InputError('A comma could mean two things', { path, hint });
}

/** Reads a decimal amount. */
export function parseAmount(text: string, asset: Asset, field: string): bigint {
  const refuse = (message: string, hint?: string): InputError =>
    new InputError(message, { path: [field], hint });
  refuseComma(text, [field]);
  const [, whole = '', fraction = ''] = /^(\d*)(?:\.(\d*))?$/.exec(text.trim()) ?? [];
  if (whole + fraction === '') {
    const hint = `Write it in digits, as ${asset.decimals > 0 ? '1200 or 0.5' : '1200'}.`;
    throw refuse(text.trim() ? 'That is no amount' : 'Enter an amount', hint);
  }
  const decimals = fraction.replace(/0+$/, '');
  if (decimals.length > asset.decimals) {
    throw refuse(`${asset.symbol} has ${asset.decimals || 'no'} decimals`);
  }
  const amount = BigInt(`0${whole}${decimals.padEnd(asset.decimals, '0')}`);
  if (amount > MAX_BALANCE) throw refuse('That is more than can exist');
  return amount;
}

export function parsePositiveAmount(text: string, asset: Asset, field: string): bigint {
  const amount = parseAmount(text, asset, field);
  if (amount > 0n) return amount;
  throw new InputError('Enter more than zero', { path: [field] });
}
