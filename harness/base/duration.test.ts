import { parseDuration } from './duration';

test.each([
  ['500ms', 500],
  ['1.5 s', 1500],
  ['1h 30m', 5_400_000],
  ['2 days', 172_800_000],
  ['-5m', -300_000],
  ['0', 0],
  [250, 250],
])('%j is %i ms', (input, milliseconds) => expect(parseDuration(input)).toBe(milliseconds));

test.each(['10', '', 'h', '1h30', '1 month', '1M', '99999999w', 0.5, null])('refuses %j', (input) =>
  expect(() => parseDuration(input)).toThrow(/Expected a length of time/),
);
