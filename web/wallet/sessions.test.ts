import type { Session } from '../../harness/signers';
import { problemOf, renewalOf } from './sessions';

const session = { validAfter: 1000n, validUntil: 1950n, period: 300n } as Session;

test.each([
  [999, expect.stringContaining('Not valid before'), undefined],
  [1000, undefined, 1300n],
  [1269, undefined, 1300n],
  [1270, 'Paused until its limits renew', 1300n],
  [1300, undefined, 1600n],
  [1920, undefined, undefined],
  [1921, 'Ends too soon for the bundler', undefined],
  [1951, 'Expired', undefined],
])('at %d a session says whether it can sign, and when it renews', (now, problem, renewal) => {
  expect(problemOf(session, { now, minValidity: 30 })).toEqual(problem);
  expect(renewalOf(session, now)).toBe(renewal);
});
