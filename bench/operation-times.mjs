// Sends token transfers as operations through one build's API, with the bundler's rules on, and
// prints the milliseconds from each estimate to its receipt. It uses only what every release has.

import { createRequire } from 'node:module';
import { performance } from 'node:perf_hooks';
import process from 'node:process';

const [root, kind, count] = process.argv.slice(2);
const { startDevnet } = createRequire(import.meta.url)(root);

const balance = '9000 UNIT';
const ACCOUNTS = {
  sponsored: { kind: 'simple', owner: 'bob' },
  simple: { kind: 'simple', owner: 'bob', balance },
  passkey: { kind: 'passkey', balance },
  bls: { kind: 'bls', aggregator: 'aggregator', owner: 'bob', balance },
};

const devnet = await startDevnet();
await devnet.deploy('token', { fixture: 'psp22_token', args: [count] });
if (kind === 'bls') await devnet.addAggregator('aggregator', { kind: 'bls' });
await devnet.addAccount('wallet', ACCOUNTS[kind]);
await devnet.addPaymaster('sponsor', { kind: 'verifying', signer: 'charlie', deposit: balance });
await devnet.call('token.transfer', { args: ['wallet', count, '0x'] });

const calls = [{ call: 'token.transfer', args: ['dave', 1, '0x'] }];
const times = [];
for (let sent = 0; sent < Number(count); sent++) {
  const began = performance.now();
  await devnet.op('wallet', { calls, ...(kind === 'sponsored' && { paymaster: 'sponsor' }) });
  times.push(performance.now() - began);
}
const { returned } = await devnet.query('token.balance_of', { args: ['dave'] });
process.stdout.write(JSON.stringify({ times, received: Number(returned) }), () => process.exit());
