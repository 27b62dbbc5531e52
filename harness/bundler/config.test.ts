import { UNIT } from '../base/amount';
import { devKey } from '../base/keys';
import { DEFAULT_CONFIG, resolveConfig } from './config';

const { address } = devKey('alice');
const book = {
  resolve: (name) => (name === 'alice' ? address : undefined),
  names: () => ['alice'],
};

test('parameters are read as scenario files spell them, over those in force', () => {
  const base = resolveConfig({ mode: 'manual' });
  const changes = {
    minStake: '2.5 UNIT',
    minUnstakeDelay: '2h',
    banSlack: '1_000',
    block: 'alice',
  };
  expect(resolveConfig(changes, base, book)).toEqual({
    ...DEFAULT_CONFIG,
    mode: 'manual',
    minStake: (5n * UNIT) / 2n,
    minUnstakeDelay: 7_200_000,
    banSlack: 1000,
    block: [address],
  });
});

test.each([
  [{ inclusionDenominator: 0 }, ['inclusionDenominator'], 'at least 1'],
  [{ mode: 'sometimes' }, ['mode'], 'auto or manual'],
  [{ allow: ['alice', 'alicia'] }, ['allow', 1], 'Expected an address'],
  [{ unsave: true }, ['unsave'], 'Unknown key'],
])('%j is refused, with its place', (changes, path, message) => {
  expect(() => resolveConfig(changes, DEFAULT_CONFIG, book)).toThrow(
    expect.objectContaining({ path, message: expect.stringContaining(message) }),
  );
});
