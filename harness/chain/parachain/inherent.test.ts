import { devKey } from '../../base/keys';
import { EmbeddedChain } from '../embedded/embedded-chain';
import { readRuntimeFile } from '../embedded/runtime-file';
import { blockEvents } from '../events';
import { asSudo, encodeRuntimeCall } from '../extrinsic';
import { readStorage } from '../storage';
import { transact } from '../transact';

const runtime = readRuntimeFile('parachain');
let chain;
beforeEach(async () => {
  chain = await EmbeddedChain.start({ runtime });
  await chain.mine();
});

const read = async (item) => readStorage(await chain.state(), `ParachainSystem.${item}`);

test("the relay chain's block number follows the clock, without overflowing", async () => {
  const first = await read('LastRelayChainBlockNumber');
  await chain.clock.advanceTime(3_600_000);
  expect(await read('LastRelayChainBlockNumber')).toBe(first + 600n);
  await chain.clock.advanceTime(8e15);
  await chain.mine();
  expect(await read('LastRelayChainBlockNumber')).toBe(2n ** 31n + 1n);
});

test('channels stay open, and chains of messages go on from a restored snapshot', async () => {
  const message = Uint8Array.of(4, 0);
  const inbound = {
    downward: [message],
    horizontal: [{ paraId: 7, data: Uint8Array.of(0, 4, 0) }],
  };
  await chain.mine({ inbound: { ...inbound, openChannels: [9] } });
  const snapshot = await chain.snapshots.take();
  const { hash } = await chain.mine({ inbound });
  await chain.mine({ inbound });
  await chain.snapshots.restore(snapshot);
  expect((await chain.mine({ inbound })).hash).toBe(hash);
  await chain.mine();
  const { egress_channels: channels } = await read('RelevantMessagingState');
  expect(channels.map(([id]) => id)).toEqual([7n, 9n]);
});

test('an upgrade gets its go-ahead in the next block', async () => {
  const { metadata } = await chain.state();
  const call = asSudo(
    metadata,
    encodeRuntimeCall(metadata, 'system.setCodeWithoutChecks', [runtime]),
  );
  expect((await transact(chain, devKey('alice'), call)).error).toBeUndefined();
  const events = await blockEvents(chain, (await chain.mine()).hash);
  expect(events.map(({ name }) => name)).toContain('ValidationFunctionApplied');
  await chain.mine();
});
