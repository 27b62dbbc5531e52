// A parachain's block has room for only 3.67 MB of proof in one extrinsic, and other fees.

import { playShippedSuite, SUITE_TIMEOUT } from './shipped-suite';

test(
  'every shipped scenario passes on the parachain runtime',
  async () => {
    const { error, scenarios, warnings } = await playShippedSuite('--runtime', 'parachain');
    expect([error, warnings]).toEqual([undefined, []]);
    expect(scenarios.length).toBeGreaterThan(0);
    const others = scenarios.filter(({ status }) => status !== 'passed');
    expect(others.map(({ file, failure }) => [file, failure?.message])).toEqual([]);
  },
  SUITE_TIMEOUT,
);
