import { startDevnet, type Devnet, type Outcome } from '../harness';
import type { Row } from './figures';

const CALLS = { calls: [{ transfer: 'dave', value: '1 UNIT' }] };
const GROUP = ['first', 'second', 'third', 'fourth'];

function row(work: string, { status, reason, weight }: Outcome, count = 1): Row {
  if (status !== 'succeeded') throw new Error(`${work} ${status}: ${reason}`);
  const [refTime, proofSize] = [weight.refTime, weight.proofSize].map((n) => Number(n) / count);
  const figures = `${((refTime ?? 0) / 1e9).toFixed(1)}e9 ref_time, ${Math.round((proofSize ?? 0) / 1000)} kB of proof`;
  return { work: `Weight of ${work}`, measured: figures };
}

/** An account's second operation: the first also deploys it. */
async function usual(devnet: Devnet, account: string, more = {}): Promise<Outcome> {
  await devnet.op(account, { ...CALLS, ...more });
  return devnet.op(account, { ...CALLS, ...more });
}

/** The weight of a bundle with one transfer, which is the same on every machine. */
export async function* weights(): AsyncIterable<Row> {
  const devnet = await startDevnet();
  const funded = { balance: '50 UNIT' };
  await devnet.addAccount('wallet', { kind: 'simple', owner: 'bob', ...funded });
  await devnet.addAccount('phone', { kind: 'passkey', ...funded });
  await devnet.addPaymaster('sponsor', { kind: 'verifying', deposit: '50 UNIT' });
  await devnet.addAggregator('bls', { kind: 'bls' });
  for (const name of GROUP) {
    await devnet.addKey(`${name}Key`);
    await devnet.addAccount(name, {
      kind: 'bls',
      aggregator: 'bls',
      owner: `${name}Key`,
      deployed: true,
      ...funded,
    });
  }

  yield row('a simple operation', await usual(devnet, 'wallet'));
  yield row('a sponsored operation', await usual(devnet, 'wallet', { paymaster: 'sponsor' }));
  yield row('a passkey operation', await usual(devnet, 'phone'));
  yield row('an aggregated operation, alone', await devnet.op('first', CALLS));
  for (const name of GROUP) await devnet.op(name, { ...CALLS, hold: true });
  yield row(`an aggregated operation, one of ${GROUP.length}`, await devnet.bundle(), GROUP.length);
  await devnet.close();
}
