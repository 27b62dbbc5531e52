// Mines many blocks in a process of its own, and prints the time and memory of each thousand.

// As users get it. A TypeScript loader in this process would count in its memory.
const { startDevnet } = require(process.cwd()) as typeof import('../harness');

export interface Stretch {
  milliseconds: number;
  residentBytes: number;
}

const STRETCHES = 20;
const BLOCKS_IN_STRETCH = 1000;
/** One block in this many holds an operation, and the others a token transfer. */
const OPERATION_EVERY = 10;

async function main(): Promise<void> {
  const devnet = await startDevnet();
  await devnet.deploy('token', { fixture: 'psp22_token', args: [1_000_000] });
  await devnet.addAccount('wallet', { kind: 'simple', owner: 'bob', balance: '1000 UNIT' });
  const stretches: Stretch[] = [];
  while (stretches.length < STRETCHES) {
    const start = performance.now();
    for (let block = 1; block <= BLOCKS_IN_STRETCH; block++) {
      const { status, reason } = await (block % OPERATION_EVERY === 0
        ? devnet.op('wallet', { calls: [{ call: 'token.transfer', args: ['dave', 1, '0x'] }] })
        : devnet.call('token.transfer', { args: ['wallet', 1, '0x'] }));
      if (status !== 'succeeded') throw new Error(`A block's work ${status}: ${reason}`);
    }
    const residentBytes = process.memoryUsage.rss();
    stretches.push({ milliseconds: performance.now() - start, residentBytes });
  }
  await devnet.close();
  process.stdout.write(JSON.stringify(stretches));
}

void main();
