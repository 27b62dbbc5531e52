import fc from 'fast-check';
import { diffJson, patchJson } from './json-patch';

const throughJson = (value) => JSON.parse(JSON.stringify(value));

test('a patch that went through JSON turns one value into the other', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, 0, 1, 'a', true),
      fc.array(fc.oneof(fc.nat(5), tie('value')), { maxLength: 6 }),
      fc.dictionary(fc.constantFrom('x', 'y', 'value', 'items'), tie('value')),
    ),
  }));
  const property = fc.property(value, value, (before, after) => {
    const patch = diffJson(before, after);
    const patched = patch ? patchJson(throughJson(before), throughJson(patch)) : before;
    expect(throughJson(patched)).toEqual(throughJson(after));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a long list that loses its first item and gains one gives a short patch', () => {
  const list = Array.from({ length: 1000 }, (_, id) => ({ id }));
  expect(diffJson({ list }, { list: [...list] })).toBeUndefined();
  expect(diffJson({ list }, { list: [...list.slice(1), { id: -1 }] })).toEqual({
    fields: { list: { items: [[1, 1000], { value: { id: -1 } }] } },
  });
});
