import fc from 'fast-check';
import { devKey } from '../../base/keys';
import { Names } from '../../devnet/names';
import { ADDRESS_TYPE, UNIT_TYPE, unsigned, type Type, type Value } from '../../scale/types';
import { matcher } from './match';
import { revertMatcher } from './revert';

const names = new Names();
const u64 = unsigned(64);
const text: Type = { kind: 'string' };
const struct = (fields: Record<string, Type>): Type => ({
  kind: 'fields',
  fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
});
const enumOf = (variants: Record<string, Type>): Type => ({
  kind: 'enum',
  name: 'Error',
  variants: Object.entries(variants).map(([name, payload], index) => ({
    name,
    index,
    payload,
    docs: [],
  })),
});
const option = (some: Type): Type => ({ kind: 'option', some });
const point = struct({ x_pos: u64, owner: ADDRESS_TYPE });
const error = enumOf({ Plain: UNIT_TYPE, Short: struct({ by: u64 }), Custom: text });
const bob = devKey('bob').address;

test.each<[Type, unknown, Value, Value]>([
  [u64, '0x10', 16n, 17n],
  [u64, { gt: '1', lte: '3' }, 3n, 1n],
  [u64, { not: { gte: '2' } }, 1n, 2n],
  [text, 'bob', 'bob', bob],
  [ADDRESS_TYPE, 'bob', bob, devKey('eve').address],
  [{ kind: 'bytes' }, '0xAB', '0xab', '0xab00'],
  [option(u64), null, null, 0n],
  [option(u64), { lt: '5' }, 0n, null],
  [option(u64), { not: null }, 0n, null],
  [option(option(u64)), { Some: null }, { Some: null }, null],
  [point, { xPos: { gt: '1' } }, { x_pos: 2n, owner: bob }, { x_pos: 1n, owner: bob }],
  [point, ['1', 'bob'], { x_pos: 1n, owner: bob }, { x_pos: 2n, owner: bob }],
  [struct({ gt: u64 }), { gt: '1' }, { gt: 1n }, { gt: 2n }],
  [{ kind: 'list', item: u64 }, ['1', { gt: '1' }], [1n, 2n], [1n, 2n, 3n]],
  [{ kind: 'map', key: ADDRESS_TYPE, value: u64 }, { bob: { gt: '1' } }, [[bob, 2n]], []],
  [{ kind: 'list', item: u64 }, { contains: { gt: '2' } }, [1n, 3n], [1n, 2n]],
  [{ kind: 'list', item: u64 }, { length: { gte: '2' }, contains: '1' }, [1n, 3n], [1n]],
  [{ kind: 'map', key: ADDRESS_TYPE, value: u64 }, { contains: 'bob' }, [[bob, 2n]], []],
  [{ kind: 'map', key: text, value: u64 }, { length: '1' }, [['length', 1n]], [['a', 2n]]],
  [{ kind: 'bytes', length: 2 }, { contains: '0x12' }, '0x0012', '0x0123'],
  [{ kind: 'bytes' }, { length: '2' }, '0x0012', '0x00'],
  [text, { length: '1' }, '😀', 'ab'],
  [option(text), { contains: 'ell' }, 'hello', null],
  [struct({ length: u64 }), { length: '2' }, { length: 2n }, { length: 1n }],
  [error, 'Short', { Short: { by: 1n } }, 'Plain'],
  [error, { Short: { by: { lt: '2' } } }, { Short: { by: 1n } }, { Short: { by: 2n } }],
])('case %#: matches one value and not the other', (type, expected, yes, no) => {
  const matches = matcher(type, expected, names);
  expect([matches(yes), matches(no)]).toEqual([true, false]);
});

test.each<[Type, unknown, RegExp, unknown[]]>([
  [u64, { gtt: '1' }, /Unknown key "gtt"/, ['gtt']],
  [u64, { gt: '1', lessThan: '3' }, /Unknown key "lessThan"/, ['lessThan']],
  [u64, {}, /Expected an integer/, []],
  [u64, { not: '-1' }, /out of range/, ['not']],
  [text, { gt: '1' }, /compares integers/, ['gt']],
  [point, { x: '1' }, /Unknown field "x"/, ['x']],
  [point, {}, /Expected/, []],
  [point, { owner: { not: 'bobb' } }, /Unknown name "bobb"/, ['owner', 'not']],
  [error, { not: 'Plane' }, /no variant "Plane"/, ['not']],
])('case %#: refuses what no value could be', (type, expected, message, path) => {
  expect(() => matcher(type, expected, names)).toThrow(
    expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message), path }),
  );
});

test('comparisons agree with the integers at any size', () => {
  const integer = fc.bigInt(0n, 2n ** 256n - 1n);
  const pair = fc.oneof(
    fc.tuple(integer, integer),
    integer.map((a) => [a, a] as const),
  );
  const holds = (expected: unknown, actual: bigint) =>
    matcher(unsigned(256), expected, names)(actual);
  fc.assert(
    fc.property(pair, ([a, b]) => {
      const results = ['gt', 'gte', 'lt', 'lte', 'not'].map((key) => holds({ [key]: `${b}` }, a));
      expect([holds(`${b}`, a), ...results]).toEqual([
        a === b,
        a > b,
        a >= b,
        a < b,
        a <= b,
        a !== b,
      ]);
    }),
    { seed: 1 },
  );
});

describe('reverts', () => {
  const wrapping = enumOf({ Token: error, Denied: UNIT_TYPE });
  const holds = (expected: unknown, actual: Value) =>
    revertMatcher([wrapping], expected, names)(actual);

  test('knows a wrapped error by either name', () => {
    const spellings = ['Token', 'Plain', 'Error::Plain', { Token: 'Plain' }, 'Denied', 'Short'];
    const results = spellings.map((spelling) => holds(spelling, { Token: 'Plain' }));
    expect(results).toEqual([true, true, true, true, false, false]);
  });

  test('takes a phrase for the text of an error, and one word for a variant', () => {
    expect(holds('no funds', { Token: { Custom: 'no funds' } })).toBe(true);
    expect(holds('no funds', { Token: { Custom: 'no time' } })).toBe(false);
    expect(() => holds('Deneid', 'Denied')).toThrow(
      expect.objectContaining({ hint: 'Did you mean "Denied"?' }),
    );
  });
});
