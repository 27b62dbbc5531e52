// Every block that the real node once mined for the shipped suite, replayed without a node.

import { readRecording } from '../../scripts/parity/recording';
import { replaySuite } from '../../scripts/parity/replay';

const { suite } = readRecording();

test(`the node's ${suite.blocks.length} blocks give the same events, weights, fees, deposits and dry runs`, async () => {
  expect(suite.blocks.filter(({ dryRuns }) => dryRuns.some(Boolean)).length).toBeGreaterThan(100);
  expect(await replaySuite(suite)).toEqual([]);
}, 900_000);
