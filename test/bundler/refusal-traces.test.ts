import { renderTrace } from '../../harness/trace/render-trace';
import { errorOf, script, Site } from './site';

const site = Site.forEachTest();

async function traceOf(hash) {
  const trace = await site.client.request('debug_bundler_traceUserOperation', hash);
  return renderTrace(trace, { focus: true }).join('\n');
}

test('a failed estimate can be traced by the hash in its error', async () => {
  const { data } = await errorOf(site.client.estimate(site.op({ callData: script('Trap') })));
  expect(await traceOf(data.userOpHash)).toMatch(/^wallet\..* ✗ panicked/);
});

test('so can a refused operation, until it is accepted', async () => {
  await site.store('wallet', { Host: 'Now' });
  const { data } = await errorOf(site.client.send(site.op()));
  expect(data.userOpHash).toBe(site.hashOf(site.op()));
  expect(await traceOf(data.userOpHash)).toContain('now ✗ breaks OP-011');

  await site.store('wallet');
  expect(await traceOf(await site.client.send(site.op()))).not.toContain('✗');
});

test('only the latest refusals are kept', async () => {
  const ops = Array.from({ length: 65 }, (_, index) => site.op({ nonce: BigInt(index + 1) }));
  for (const op of ops) await errorOf(site.client.send(op));
  const kept = ops.filter((op) => site.bundler.refusal(site.hashOf(op)));
  expect(kept).toEqual(ops.slice(1));
});
