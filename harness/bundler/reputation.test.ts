import fc from 'fast-check';
import { DEFAULT_CONFIG } from './config';
import { Reputation, REPUTATION_STATUSES } from './reputation';

const HOUR = 3_600_000;
const counts = fc.record({ opsSeen: fc.nat(20_000), opsIncluded: fc.nat(2000) });

function reputationOf(start, changes = []) {
  const reputation = new Reputation(
    () => DEFAULT_CONFIG,
    0,
    ({ status }) => changes.push(status),
  );
  reputation.set('entity', start);
  return reputation;
}

test.each([
  [109, 0, 'ok'],
  [110, 0, 'throttled'],
  [509, 0, 'throttled'],
  [510, 0, 'banned'],
  [510, 1, 'throttled'],
  [510, 41, 'ok'],
])('%i seen and %i included is %s', (opsSeen, opsIncluded, status) => {
  expect(reputationOf({ opsSeen, opsIncluded }).status('entity')).toBe(status);
});

test('each full hour takes both counts to 23/24, however the time is cut up', () => {
  fc.assert(
    fc.property(counts, fc.array(fc.nat(5 * HOUR), { maxLength: 20 }), (start, waits) => {
      const reputation = reputationOf(start);
      let now = 0;
      for (const wait of waits) reputation.decayTo((now += wait));
      const decayed = (count) =>
        Array(Math.floor(now / HOUR))
          .fill(0)
          .reduce((left) => Math.floor((left * 23) / 24), count);
      expect(reputation.entry('entity')).toMatchObject({
        opsSeen: decayed(start.opsSeen),
        opsIncluded: decayed(start.opsIncluded),
      });
    }),
    { seed: 7 },
  );
});

test('a ban wears off through throttling, and then the entity is forgotten', () => {
  const changes = [];
  const reputation = reputationOf({ opsSeen: 10_000, opsIncluded: 0 }, changes);
  for (let hour = 1; hour <= 200; hour++) reputation.decayTo(hour * HOUR);
  expect(changes).toEqual(['banned', 'throttled', 'ok']);
  expect(reputation.entries()).toEqual([]);
});

test.each(REPUTATION_STATUSES)('the status %s can be set', (status) => {
  const reputation = reputationOf({ opsSeen: 300, opsIncluded: 0 });
  reputation.setStatus('entity', status);
  expect(reputation.status('entity')).toBe(status);
});

test.each([
  [0, 0, 10],
  [100, 50, 35],
  [40_000, 20_000, 5010],
  // The seen count decays while an operation waits, and a rate is at most one.
  [1, 5, 15],
])('%i seen and %i included allow %i pending operations', (opsSeen, opsIncluded, allowed) => {
  expect(reputationOf({ opsSeen, opsIncluded }).unstakedAllowance('entity')).toBe(allowed);
});
