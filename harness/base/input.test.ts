import { encodeAddress } from '@polkadot/util-crypto';
import fc from 'fast-check';
import { addressBytes, parseAddress, toAddress } from './address';
import { formatUnits, parseInteger } from './amount';
import { toHex } from './bytes';
import { findByName, printable, suggest } from './text';

describe('integers', () => {
  test.each([
    ['1_000', 1000n],
    ['-5', -5n],
    ['0xFF_ff', 65535n],
    ['007', 7n],
    ['1.5e18', 1_500_000_000_000_000_000n],
    ['-1.000000000000000001E+18', -1_000_000_000_000_000_001n],
    ['1500e-2', 15n],
    ['0x1e3', 483n],
    ['1.5 UNIT', 1_500_000_000_000n],
    ['-0.000000000001 UNIT', -1n],
    [(2n ** 256n - 1n).toString(), 2n ** 256n - 1n],
  ])('%s is exact', (text, value) => expect(parseInteger(text)).toBe(value));

  test.each([
    '',
    '1.5',
    '1.25e1',
    '1e-1',
    '1e100',
    '1,000',
    '_1',
    '0x',
    '0.0000000000001 UNIT',
    '1 DOT',
    2 ** 53,
    null,
  ])('%p is refused', (input) => expect(() => parseInteger(input)).toThrow(/Expected an integer/));

  test('what is printed in UNIT reads back', () => {
    const amounts = fc.bigInt(-(2n ** 128n), 2n ** 128n);
    fc.assert(
      fc.property(amounts, (amount) => parseInteger(formatUnits(amount)) === amount),
      { seed: 1 },
    );
  });
});

describe('addresses', () => {
  test('every SS58 prefix, and hex, give one address', () => {
    const ids = fc.uint8Array({ minLength: 32, maxLength: 32 });
    fc.assert(
      fc.property(ids, fc.constantFrom(0, 2, 5, 63, 64, 1284, 16383), (id, prefix) => {
        expect(toAddress(id)).toBe(encodeAddress(id, 42));
        expect(parseAddress(encodeAddress(id, prefix))).toBe(toAddress(id));
        expect(parseAddress(toHex(id))).toBe(toAddress(id));
      }),
      { seed: 1 },
    );
  });

  test.each(['5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQZ', '0x1234', 'alice'])(
    '%s is none',
    (text) => expect(() => addressBytes(text)).toThrow(/Expected an address/),
  );
});

describe('names', () => {
  test('case and underscores do not matter, unless they tell two apart', () => {
    const items = [{ name: '_balance_of' }, { name: 'a_b' }, { name: 'ab' }];
    expect(findByName(items, 'balanceOf')).toBe(items[0]);
    expect(findByName(items, 'ab')).toBe(items[2]);
    expect(findByName(items, 'AB')).toBeUndefined();
  });

  test('a hint gives the nearest name, or else all', () => {
    expect(suggest('retruns', ['reverts', 'returns'])).toBe('Did you mean "returns"?');
    expect(suggest('form', ['args', 'from'])).toBe('Did you mean "from"?');
    expect(suggest('zoe', ['bob'])).toBe('Known: bob.');
    expect(suggest('zzz', ['reverts', 'returns'])).toBe('Known: reverts, returns.');
  });

  test('control characters are escaped', () => {
    expect(printable('é\u001b[2J\n')).toBe('é\\u001b[2J\\u000a');
  });
});
