// By itself the embedded chain's clock stands still between blocks, so that runs repeat exactly.

import { setTimeout as sleep } from 'node:timers/promises';
import { abilityOf, type DevnetContext } from '../devnet/context';
import { warn } from './warn';

export const CLOCKS = ['still', 'wall'] as const;
export type ClockName = (typeof CLOCKS)[number];

/** As often as a Polkadot chain makes a block. */
const TICK_MS = 6000;

type Timed = Pick<DevnetContext, 'chain'>;

/**
 * Mines an empty block, unless the chain's time has reached both the wall's and `due`.
 * Gives the chain's time.
 */
export async function catchUp({ chain }: Timed, due?: (now: number) => number): Promise<number> {
  const { timestamp } = (await chain.state()).block;
  const target = Math.max(Date.now(), due?.(timestamp) ?? 0);
  if (target > timestamp) await abilityOf(chain, 'clock').advanceTime(target - timestamp);
  return Math.max(target, timestamp);
}

/** Keeps the chain's time running at the wall's pace: never behind it, and ahead if it was advanced. */
export async function followWallClock(
  devnet: Timed,
  tickMs = TICK_MS,
): Promise<{ close(): Promise<void> }> {
  const stopping = new AbortController();
  let last = { chain: await catchUp(devnet), wall: Date.now() };

  async function tick(): Promise<void> {
    const wall = Date.now();
    // A restored snapshot is earlier than the last tick.
    const chain = await catchUp(devnet, (now) => Math.min(now, last.chain) + wall - last.wall);
    last = { chain, wall };
  }

  async function run(): Promise<void> {
    const { signal } = stopping;
    while (await sleep(tickMs, true, { signal }).catch(() => false)) await tick().catch(warn);
  }

  const running = run();
  return { close: () => (stopping.abort(), running) };
}
