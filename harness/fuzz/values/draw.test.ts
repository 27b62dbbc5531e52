import { devKey } from '../../base/keys';
import { loadFixture } from '../../contract/artifact-file';
import { decode } from '../../scale/decode';
import { encode } from '../../scale/encode';
import { unsigned, type Type } from '../../scale/types';
import { Random } from '../random';
import { Dictionary } from './dictionary';
import { draw, simplest, ZERO_ADDRESS } from './draw';
import { addSlots, replaced } from './slots';

const random = new Random(1);
const parties = [devKey('alice').address];
const sources = {
  random,
  dictionary: new Dictionary(random),
  constants: [2n ** 100n],
  parties,
  others: [ZERO_ADDRESS],
};
const ODD: Type[] = [
  { kind: 'char' },
  { kind: 'bits', wordBytes: 2 },
  { kind: 'option', some: { kind: 'option', some: { kind: 'unit' } } },
  { kind: 'map', key: { kind: 'string' }, value: { ...unsigned(256), signed: true } },
  { kind: 'list', length: 2, item: { ...unsigned(64), compact: true } },
];
// The double's scripts hold scripts.
const types = ['test_double', 'modular_account', 'entry_point']
  .flatMap((name) => loadFixture(name).abi.messages.map(({ args }): Type => args))
  .concat(ODD);

test('whatever is drawn is a value of its type, also with any part drawn again or made simplest', () => {
  for (const type of types) {
    for (let round = 0; round < 20; round++) {
      const value = draw(sources, { name: '', type }, 0n);
      const slot = random.pick(addSlots([], { name: '', type, value, path: [] }));
      const parts = [slot.value, draw(sources, slot, 0n), simplest(slot.type, parties)];
      for (const whole of parts.map((part) => replaced(value, slot.path, part))) {
        expect(decode(type, encode(type, whole))).toEqual(whole);
      }
    }
  }
});

test('a range is kept to, and both its ends are reached', () => {
  const parameter = { name: '', type: unsigned(128), range: [1000n, 1003n] as const };
  const drawn = new Set(Array.from({ length: 200 }, () => draw(sources, parameter, 0n)));
  expect(drawn).toEqual(new Set([1000n, 1001n, 1002n, 1003n]));
});
