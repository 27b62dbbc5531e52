import * as z from 'zod';
import { countUpTo, duration, mapping, shortOrLong } from '../../options/options';
import { abilityOf, everyChain, type DevnetContext } from '../context';

const MAX_BLOCKS = 100_000;

export const advanceOption = shortOrLong(duration, mapping({ blocks: countUpTo(MAX_BLOCKS) }));

export async function advance(
  devnet: DevnetContext,
  by: z.output<typeof advanceOption>,
): Promise<void> {
  const chains = everyChain(devnet);
  for (const { chain } of chains) {
    const clock = abilityOf(chain, 'clock');
    await (typeof by === 'number' ? clock.advanceTime(by) : clock.advanceBlocks(by.blocks));
  }
  for (const { runningBundler } of chains) await runningBundler?.sync();
}
