import { fixtureNames, loadFixture } from '../../harness/contract/artifact-file';
import { encode } from '../../harness/scale/encode';
import { blankValue } from './blank-value';

test('for every shipped message, a blank form has the shape that the encoder takes', () => {
  const messages = fixtureNames().flatMap((name) => loadFixture(name).abi.messages);
  expect(messages.length).toBeGreaterThan(50);
  for (const { args } of messages) {
    const blank = blankValue(args);
    try {
      encode(args, blank);
    } catch ({ path }) {
      // All that may be missing is the text of a field.
      expect(['', '0x']).toContain(path.reduce((value, key) => value[key], blank));
    }
  }
});

test('a type that is huge, or has no end, is refused', () => {
  const endless = { kind: 'fields', fields: [] };
  endless.fields.push({ type: endless });
  const huge = { kind: 'list', length: 2 ** 32 - 1, item: { kind: 'bool' } };
  for (const type of [endless, huge]) expect(() => blankValue(type)).toThrow('more than 1000');
});
