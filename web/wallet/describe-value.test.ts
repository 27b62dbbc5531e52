import { describeValue } from './describe-value';

const names = { at: (address) => (address === '5Dave' ? { name: 'dave' } : undefined) };
const [text, address] = [{ kind: 'string' }, { kind: 'address' }];
const choice = {
  kind: 'enum',
  variants: [
    { name: 'Nobody', payload: { kind: 'unit' } },
    { name: 'Note', payload: text },
  ],
};

test.each([
  [text, '', '""'],
  [text, '5Dave', '"5Dave"'],
  [text, 'a", to: "b\n', '"a\\", to: \\"b\\n"'],
  [address, '5Dave', 'dave'],
  [address, '5Other', '5Other'],
  [{ kind: 'option', some: text }, 'None', '"None"'],
  [{ kind: 'option', some: { kind: 'option', some: text } }, { Some: null }, 'Some(None)'],
  [{ kind: 'list', item: choice }, ['Nobody', { Note: 'Nobody' }], '[Nobody, Note("Nobody")]'],
  [{ kind: 'map', key: address, value: text }, [['5Dave', '5Dave']], '[[dave, "5Dave"]]'],
])('case %# reads as it is', (type, value, expected) => {
  expect(describeValue(value, type, names)).toBe(expected);
});
