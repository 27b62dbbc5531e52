// The embedded chain against what the real node once answered. It needs no node.

import { changedSince, readRecording, RECORD_COMMAND } from '../../scripts/parity/recording';
import { replayRoots, replaySuite } from '../../scripts/parity/replay';

const recording = readRecording();
const { suite, roots } = recording;
const changed = changedSince(recording);
const renew = `run \`${RECORD_COMMAND}\``;
const age =
  changed.length === 0
    ? 'up to date'
    : `still binding, but older than ${changed.length} files such as ${changed[0]}: ${renew}`;

describe(`the recording of ${recording.node} (${age})`, () => {
  test('a difference of one in a figure is noticed', async () => {
    const blocks = structuredClone(suite.blocks.slice(0, 3));
    const { gasConsumed } = blocks.flatMap(({ dryRuns }) => dryRuns).find(Boolean);
    gasConsumed.refTime = String(BigInt(gasConsumed.refTime) + 1n);
    expect(await replaySuite({ ...suite, blocks })).toEqual([
      expect.stringContaining('gasConsumed.refTime'),
    ]);

    const [first] = suite.blocks;
    const events = first.events.replace('d43593c7', 'd43593c8'); // Alice's account id.
    expect(await replaySuite({ ...suite, blocks: [{ ...first, events }] })).not.toEqual([]);
  });

  // Every block hash covers the runtime's code, so this part is bound to one build of it.
  test(`${roots.blocks.length} blocks that it built on our genesis have our state roots`, async () => {
    if (changed.includes('fixtures/runtime.wasm')) {
      throw new Error(`The runtime was rebuilt since its state roots were checked: ${renew}`);
    }
    expect(roots.blocks.length).toBeGreaterThan(20);
    expect(await replayRoots(roots)).toEqual([]);
  });
});
