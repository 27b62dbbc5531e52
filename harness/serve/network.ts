import type { Network } from '../devnet/context';
import { warn } from './warn';

/** Delivers the messages of every block that any chain of a network mines, until it is closed. */
export function keepDelivering(network: Network): { close(): Promise<void> } {
  let delivering = Promise.resolve();
  let isDue = false;
  let isClosed = false;

  async function deliver(): Promise<void> {
    isDue = false;
    if (!isClosed) await network.deliver().catch(warn);
  }

  function schedule(): void {
    if (!isDue) delivering = delivering.then(deliver);
    isDue = true;
  }

  const stops = network.chains.map(({ devnet }) => devnet.chain.onBlock(schedule));
  return {
    close() {
      isClosed = true;
      for (const stop of stops) stop();
      return delivering;
    },
  };
}
