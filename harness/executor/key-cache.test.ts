import fc from 'fast-check';
import { KeyCache } from './key-cache';

test('a key is read as it is now, whatever was there or was read before', () => {
  const memory = new Uint8Array(200);
  const cache = new KeyCache(memory.buffer);
  // One changed byte leaves many keys in their slot, and zeros make keys of any length alike.
  const step = fc.tuple(fc.nat(199), fc.nat(1), fc.nat(3), fc.nat(140));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
      memory.fill(0);
      for (const [place, byte, start, length] of steps) {
        for (const value of [memory[place], byte]) {
          memory[place] = value;
          const expected = Buffer.from(memory.subarray(start, start + length)).toString('hex');
          expect(cache.read(start, start + length)).toBe(expected);
        }
      }
    }),
    { seed: 1 },
  );
});
