import { gasOf } from './cost';
import { MAX_BUNDLE_SIZE } from './entry-point';
import { BUNDLE_WEIGHT, GROUP_WEIGHT, SETTLEMENT_WEIGHT, UNMETERED_GAS } from './overheads';

const { bundle, operation, byte, group } = UNMETERED_GAS;

test.each([
  ['a bundle', BUNDLE_WEIGHT, bundle],
  ['the largest operation', SETTLEMENT_WEIGHT, operation + BigInt(MAX_BUNDLE_SIZE) * byte],
  ['a group', GROUP_WEIGHT, group],
])('the weight limit has room for the unmetered work of %s', (_what, allowed, charged) => {
  expect(gasOf(allowed.refTime)).toBeGreaterThanOrEqual(charged);
});
