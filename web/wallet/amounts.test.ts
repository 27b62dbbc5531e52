import fc from 'fast-check';
import { AS_BALANCE, AS_COST, formatAmount, parseAmount } from './amounts';

const NATIVE = { symbol: 'UNIT', decimals: 12 };
const amounts = fc.bigInt(0n, 2n ** 127n);
const read = (text, asset = NATIVE) => parseAmount(text.replace(/,| \w+$/g, ''), asset, 'amount');
const check = (property) => fc.assert(property, { seed: 1 });

test('an exact amount reads back, with any number of decimals', () => {
  check(
    fc.property(amounts, fc.nat(18), (amount, decimals) => {
      const asset = { symbol: 'X', decimals };
      expect(read(formatAmount(amount, asset), asset)).toBe(amount);
    }),
  );
});

test('rounding never overstates a balance or understates a cost', () => {
  check(
    fc.property(fc.bigInt(10n ** 8n, 10n ** 20n), (amount) => {
      expect(amount - read(formatAmount(amount, NATIVE, AS_BALANCE))).toBeGreaterThanOrEqual(0n);
      expect(read(formatAmount(amount, NATIVE, AS_COST)) - amount).toBeGreaterThanOrEqual(0n);
    }),
  );
  expect(formatAmount(1n, NATIVE, AS_BALANCE)).toBe('< 0.0001 UNIT');
  expect(formatAmount(1_234_567_890_000_001n, NATIVE, AS_COST)).toBe('1,234.567891 UNIT');
});

test.each(['', '.', '1,5', '-1', '1e3', '0x10', '0.0000000000001', '9'.repeat(40)])(
  '%j is refused, at its field',
  (text) => {
    expect(() => parseAmount(text, NATIVE, 'amount')).toThrow(
      expect.objectContaining({ name: 'InputError', path: ['amount'] }),
    );
  },
);
