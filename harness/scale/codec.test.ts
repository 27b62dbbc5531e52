import fc from 'fast-check';
import { compact } from 'scale-ts';
import { toAddress } from '../base/address';
import { fromHex, toHex } from '../base/bytes';
import { devKey } from '../base/keys';
import { decode, tryDecode } from './decode';
import { encode } from './encode';
import { encodeCompact } from './primitives';
import { ScaleReader } from './reader';
import { Registry } from './registry';
import { ADDRESS_TYPE, BYTES_TYPE, isNullable, UNIT_TYPE, unsigned, type Type } from './types';

const list = (item, length?): Type => ({ kind: 'list', item, length });
const option = (some): Type => ({ kind: 'option', some });
const struct = (fields): Type => ({
  kind: 'fields',
  fields: Object.entries(fields).map(([name, type]) => ({ name, type: type as Type })),
});
const enumOf = (payloads): Type => ({
  kind: 'enum',
  name: 'Choice',
  variants: Object.entries(payloads).map(([name, payload], at) => ({
    name,
    index: 2 * at,
    payload: payload as Type,
    docs: [],
  })),
});

const { type: types } = fc.letrec<{ type: Type }>((tie) => ({
  type: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(
      fc
        .constantFrom('bool', 'char', 'string', 'address', 'unit', 'bytes')
        .map((kind) => ({ kind })),
      fc.nat(40).map((length) => ({ kind: 'bytes', length })),
      fc
        .tuple(
          fc.constantFrom(8, 16, 32, 64, 128, 256),
          fc.constantFrom('signed', 'compact', 'plain'),
        )
        .map(([bits, form]) => ({ ...unsigned(bits), [form]: true })),
    ) as fc.Arbitrary<Type>,
    fc.tuple(tie('type'), fc.option(fc.nat(3), { nil: undefined })).map((args) => list(...args)),
    tie('type').map(option),
    fc.tuple(tie('type'), tie('type')).map(([key, value]): Type => ({ kind: 'map', key, value })),
    fc.tuple(tie('type'), tie('type')).map(([a, b]) => struct({ first_one: a, _second: b })),
    fc
      .array(tie('type'), { minLength: 1, maxLength: 3 })
      .map((parts): Type => ({ kind: 'fields', fields: parts.map((type) => ({ type })) })),
    fc.tuple(tie('type'), tie('type')).map(([Ok, Err]) => enumOf({ Ok, Err, Bare: UNIT_TYPE })),
  ),
}));

function valuesOf(type) {
  const sized = (length) =>
    length === undefined ? { maxLength: 3 } : { minLength: length, maxLength: length };
  const half = 2n ** BigInt((type.bits ?? 1) - 1);
  const makers = {
    unit: () => fc.constant(null),
    bool: () => fc.boolean(),
    char: () => fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
    string: () =>
      fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('0x12', 'null', '\ufeff')),
    address: () => fc.uint8Array(sized(32)).map(toAddress),
    bytes: () => fc.uint8Array(sized(type.length)).map(toHex),
    integer: () => (type.signed ? fc.bigInt(-half, half - 1n) : fc.bigInt(0n, 2n * half - 1n)),
    list: () => fc.array(valuesOf(type.item), sized(type.length)),
    map: () => fc.array(fc.tuple(valuesOf(type.key), valuesOf(type.value)), { maxLength: 3 }),
    option: () =>
      fc.option(valuesOf(type.some).map((Some) => (isNullable(type.some) ? { Some } : Some))),
    fields: () =>
      fc
        .tuple(...type.fields.map((field) => valuesOf(field.type)))
        .map((all) =>
          type.fields[0].name
            ? Object.fromEntries(type.fields.map(({ name }, at) => [name, all[at]]))
            : all,
        ),
    enum: () =>
      fc.oneof(
        ...type.variants.map(({ name, payload }) =>
          valuesOf(payload).map((value) => (payload.kind === 'unit' ? name : { [name]: value })),
        ),
      ),
  };
  return makers[type.kind]();
}

test('every value of every type survives a round trip, also with its integers as text', () => {
  const asText = (value) =>
    JSON.parse(JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? `${part}` : part)));
  fc.assert(
    fc.property(
      types.chain((type) => fc.tuple(fc.constant(type), valuesOf(type))),
      ([type, value]) => {
        expect(decode(type, encode(type, value))).toEqual(value);
        expect(encode(type, asText(value))).toEqual(encode(type, value));
      },
    ),
    { seed: 1, numRuns: 1000 },
  );
});

test('any bytes decode to a value or to nothing, and never throw', () => {
  fc.assert(
    fc.property(types, fc.uint8Array(), (type, bytes) => {
      expect(() => tryDecode(type, bytes)).not.toThrow();
    }),
    { seed: 1, numRuns: 500 },
  );
  expect(tryDecode(list(UNIT_TYPE), fromHex('03ffffffff'))).toBeUndefined();
  expect(tryDecode(BYTES_TYPE, fromHex('0801'))).toBeUndefined();
  expect(tryDecode(unsigned(8), fromHex('0102'))).toBeUndefined();
});

test('compact integers agree with an independent implementation', () => {
  const nearPowers = fc.tuple(fc.nat(256), fc.bigInt(-1n, 1n)).map(([n, d]) => 2n ** BigInt(n) + d);
  fc.assert(
    fc.property(nearPowers, (value) => {
      expect(encodeCompact(value)).toEqual(compact.enc(value));
      expect(new ScaleReader(compact.enc(value)).compact()).toBe(value);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

const bob = devKey('bob');
const book = {
  resolve: (name) => (name === 'bob' ? bob.address : undefined),
  names: () => ['bob'],
};
const transfer = struct({ to: ADDRESS_TYPE, _value: unsigned(8) });
const text: Type = { kind: 'string' };

test.each([
  [transfer, ['bob', '0x10'], `${toHex(bob.publicKey)}10`],
  [transfer, { value: 16, to: 'bob' }, `${toHex(bob.publicKey)}10`],
  [text, 'bob', '0x0c626f62'],
  [text, '0x12', '0x1030783132'],
  [text, true, '0x1074727565'],
  [BYTES_TYPE, { text: 'hi' }, '0x086869'],
  [BYTES_TYPE, ['1', 2], '0x080102'],
  [{ ...unsigned(16), signed: true }, '-2', '0xfeff'],
  [{ kind: 'map', key: unsigned(8), value: { kind: 'bool' } }, { 7: 'True' }, '0x040701'],
  [option(option(unsigned(8))), { Some: null }, '0x0100'],
  [option(option(unsigned(8))), 5, '0x010105'],
  [enumOf({ Off: UNIT_TYPE, OnFor: unsigned(8) }), { on_for: 3 }, '0x0203'],
])('spelling %#', (type, input, expected) => {
  expect(toHex(encode(type as Type, input, book))).toBe(expected);
});

test.each([
  [transfer, ['bob'], 'Expected 2 values, found 1', [], 'It takes (to: AccountId, _value: u8).'],
  [transfer, ['bob', 256], '256 is out of range for u8', [1], 'It goes from 0 to 255.'],
  [
    transfer,
    ['bobb', 1],
    'Unknown name "bobb" where an AccountId is expected',
    [0],
    'Did you mean "bob"?',
  ],
  [transfer, { to: 'bob' }, 'Missing "_value" (u8)', [], 'It takes'],
  [transfer, { to: 'bob', vaule: 1 }, 'Unknown name "vaule"', ['vaule'], 'It takes'],
  [transfer, { value: 1, _value: 1 }, 'Repeated name "_value"', ['_value'], 'It takes'],
  [list(BYTES_TYPE), ['0x', '0x123'], 'Expected Vec<u8>, found "0x123"', [1], 'two hex digits'],
  [{ kind: 'bytes', length: 2 }, '0x01', 'Expected [u8; 2], found 1 bytes', [], '4 hex digits'],
  [{ kind: 'bool' }, 'yes', 'Expected bool, found "yes"', [], 'true or false'],
  [enumOf({ On: unsigned(8) }), 'On', 'On needs its fields', [], 'Write { On: u8 }.'],
  [enumOf({ Off: UNIT_TYPE }), 'Of', 'Choice has no variant "Of"', [], 'Did you mean "Off"?'],
])('misfit %#', (type, input, message, path, hint) => {
  expect(() => encode(type as Type, input, book)).toThrow(
    expect.objectContaining({ message, path, hint: expect.stringContaining(hint) }),
  );
});

describe('a registry', () => {
  const wrapper = (id, name, type) => ({
    id,
    path: [name],
    def: { tag: 'composite', value: [{ type }] },
  });
  const registry = new Registry([
    { id: 0, path: [], def: { tag: 'primitive', value: 'u8' } },
    { id: 1, path: [], def: { tag: 'tuple', value: [0, 0] } },
    { id: 2, path: [], def: { tag: 'sequence', value: 1 } },
    wrapper(3, 'BTreeMap', 2),
    wrapper(4, 'Tree', 5),
    { id: 5, path: [], def: { tag: 'sequence', value: 4 } },
    wrapper(6, 'Loop', 6),
    wrapper(7, 'Dangling', 99),
  ] as never);

  test('knows maps and recursive types', () => {
    expect(toHex(encode(registry.get(3), { 1: 2 }))).toBe('0x040102');
    expect(decode(registry.get(4), fromHex('080400' + '00'))).toEqual([[[]], []]);
    expect(() => decode(registry.get(4), new Uint8Array(999).fill(4))).toThrow(/nests deeper/);
  });

  test('refuses types that do not hold together', () => {
    expect(() => registry.get(6)).toThrow(/wraps itself/);
    expect(() => registry.get(7)).toThrow(/type 99/);
  });
});
