import { setTimeout as sleep } from 'node:timers/promises';
import { EmbeddedChain } from '../chain/embedded/embedded-chain';
import { followWallClock } from './wall-clock';

const DAY = 86_400_000;

test('time runs on from today, from an advance and from a restored snapshot, until it is stopped', async () => {
  const chain = await EmbeddedChain.start();
  await chain.mine();
  const started = Date.now();
  const clock = await followWallClock({ chain }, 20);
  async function ticked(): Promise<number> {
    const { number } = chain.head;
    while (chain.head.number < number + 2) await sleep(5);
    return chain.head.timestamp;
  }
  const daysAhead = async (): Promise<number> => ((await ticked()) - Date.now()) / DAY;
  try {
    expect(chain.head.timestamp).toBeGreaterThanOrEqual(started);
    const snapshot = await chain.snapshots.take();
    await chain.clock.advanceTime(2 * DAY);
    expect(await daysAhead()).toBeCloseTo(2);
    await chain.snapshots.restore(snapshot);
    expect(await daysAhead()).toBeCloseTo(0);
  } finally {
    await clock.close();
  }
  const last = chain.head.number;
  await sleep(60);
  expect(chain.head.number).toBe(last);
});
