import fc from 'fast-check';
import { formatDuration, parsePositiveDuration } from './words';

test('a duration reads back, so a form that shows one does not change it', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 10 ** 12 }), (duration) => {
      expect(parsePositiveDuration(formatDuration(duration), 'delay')).toBe(duration);
    }),
    { seed: 1 },
  );
  expect(formatDuration(90_061_000, 2)).toBe('1 day 1 hour');
});
