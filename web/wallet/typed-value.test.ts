import { typedValue } from './typed-value';

const [text, bytes, address] = [{ kind: 'string' }, { kind: 'bytes' }, { kind: 'address' }];
const integer = { kind: 'integer', bits: 32 };
const struct = (...types) => ({ kind: 'fields', fields: types.map((type) => ({ type })) });
const maybe = (some) => ({ kind: 'option', some });

test('spaces at the ends count only in a string, however deep it lies', () => {
  const choice = { kind: 'enum', variants: [{ name: 'To', payload: struct(address, text) }] };
  const type = struct(maybe(address), maybe(maybe(text)), {
    kind: 'map',
    key: integer,
    value: choice,
  });
  expect(typedValue(type, [' a ', { Some: ' b ' }, [[' 1 ', { To: [' c ', ' d '] }]]])).toEqual([
    'a',
    { Some: ' b ' },
    [['1', { To: ['c', ' d '] }]],
  ]);
});

test.each(['{ text: a b }', '{text:a b}', '{ text: "a b" }'])('%s is text for bytes', (typed) => {
  expect(typedValue(bytes, typed)).toEqual({ text: 'a b' });
  expect(typedValue(text, typed)).toBe(typed);
});

test('a comma in a number is refused at its field', () => {
  expect(() =>
    typedValue(struct(text, { kind: 'list', item: integer }), ['a,b', ['1', '1,5']]),
  ).toThrow(expect.objectContaining({ path: [1, 1], message: expect.stringContaining('comma') }));
});
