import { UNIT } from '../../base/amount';
import { concat, fromHex, fromText, toHex } from '../../base/bytes';
import { devKey, KEY_SCHEMES } from '../../base/keys';
import { sourceOf } from '../../executor/node-source';
import { State } from '../../executor/state';
import { encodeCompact } from '../../scale/primitives';
import { balanceOf, balanceWrites, nonceOf } from '../accounts';
import { asSudo, decodeExtrinsic, encodeRuntimeCall, signExtrinsic } from '../extrinsic';
import { decodeHeader } from '../header';
import { readStorage } from '../storage';
import { transact } from '../transact';
import { EmbeddedChain, GENESIS_TIME } from './embedded-chain';
import { ENDOWMENT } from './genesis';

const alice = devKey('alice');
const bob = devKey('bob');

async function send(chain, signer, name, args?, sudo = false) {
  const { metadata } = await chain.state();
  const call = encodeRuntimeCall(metadata, name, args);
  return transact(chain, signer, sudo ? asSudo(metadata, call) : call);
}

const transfer = (chain, from, to, value) =>
  send(chain, from, 'balances.transferKeepAlive', { dest: to.address, value });

let chain: EmbeddedChain;
beforeEach(async () => {
  chain = await EmbeddedChain.start();
});

describe('extrinsics', () => {
  test('a transfer moves its value, and its signer pays the fee', async () => {
    const receipt = await transfer(chain, alice, bob, UNIT);
    const state = await chain.state();
    expect(receipt.error).toBeUndefined();
    expect(receipt.fee).toBeGreaterThan(0n);
    expect(await balanceOf(state, bob.address)).toBe(ENDOWMENT + UNIT);
    expect(await balanceOf(state, alice.address)).toBe(ENDOWMENT - UNIT - receipt.fee);
    expect(receipt.events.find(({ name }) => name === 'Transfer')?.fields).toEqual({
      from: '5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY',
      to: '5FHneW46xGXgs5mUiveU4sbTyGBzmstUspZC92UhjJM694ty',
      amount: UNIT,
    });
  });

  test.each(KEY_SCHEMES)('%s signatures are checked', async (scheme) => {
    const key = devKey('zoe', scheme);
    await transfer(chain, alice, key, 10n * UNIT);
    expect((await transfer(chain, key, bob, UNIT)).error).toBeUndefined();

    const forger = { ...key, sign: devKey('mallory', scheme).sign };
    await expect(transfer(chain, forger, bob, UNIT)).rejects.toMatchObject({ reason: 'BadProof' });
  });

  test('a failed call is mined with its error, also inside sudo', async () => {
    expect((await transfer(chain, alice, bob, 2n * ENDOWMENT)).error?.name).toBe(
      'Token.FundsUnavailable',
    );
    expect((await send(chain, alice, 'labels.clear_label')).error).toEqual({
      name: 'Labels.NoLabel',
      docs: 'The account has no label.',
    });
    expect((await send(chain, alice, 'labels.clear_label', [], true)).error?.name).toBe(
      'BadOrigin',
    );
  });

  test('an invalid extrinsic mines nothing', async () => {
    const { metadata } = await chain.state();
    const call = encodeRuntimeCall(metadata, 'system.remark', ['0x00']);
    const signed = (signer, nonce) =>
      signExtrinsic({ metadata, genesisHash: chain.genesisHash, signer, nonce, call });
    await chain.submit(signed(alice, 0n));
    const refusals = [
      [signed(alice, 0n), 'Stale'],
      [signed(alice, 5n), 'Future'],
      [signed(devKey('pauper'), 0n), 'Payment'],
      [fromHex('0c840102'), 'Undecodable'],
    ] as const;
    for (const [extrinsic, reason] of refusals) {
      await expect(chain.submit(extrinsic)).rejects.toMatchObject({ reason });
    }
    expect(chain.head.number).toBe(1);
    await chain.submit(signed(alice, 1n));
    expect(decodeExtrinsic(metadata, chain.head.extrinsics[1]!)).toEqual({
      signer: alice.address,
      nonce: 1n,
      pallet: 'System',
      call: 'remark',
      args: { remark: '0x00' },
    });
  });

  test('one signer can send several at once', async () => {
    await Promise.all([1n, 2n, 3n].map((units) => transfer(chain, alice, bob, units * UNIT)));
    expect(await balanceOf(await chain.state(), bob.address)).toBe(ENDOWMENT + 6n * UNIT);
  });
});

describe('blocks', () => {
  test('the runtime imports what we built, and refuses another state root', async () => {
    const parent = await chain.state();
    await transfer(chain, alice, bob, UNIT);
    const { header, extrinsics } = chain.head;
    const body = concat(encodeCompact(extrinsics.length), ...extrinsics);
    await parent.call('Core_execute_block', concat(header, body));

    const forged = header.slice();
    forged[40] ^= 1;
    await expect(parent.call('Core_execute_block', concat(forged, body))).rejects.toThrow(
      /Storage root must match/,
    );
  });

  test('two runs build the same blocks', async () => {
    const other = await EmbeddedChain.start();
    for (const each of [chain, other]) await transfer(each, alice, bob, UNIT);
    expect(other.head.hash).toBe(chain.head.hash);
    expect(chain.head.timestamp).toBe(GENESIS_TIME);
  });

  test('the clock moves exactly as asked, and only forward', async () => {
    await chain.clock.advanceBlocks(3);
    await chain.clock.advanceTime(7_200_000);
    const now = GENESIS_TIME + 2000 + 7_200_000;
    expect(chain.head).toMatchObject({ number: 4, timestamp: now });
    expect(await readStorage(await chain.state(), 'Timestamp.Now')).toBe(BigInt(now));
    await expect(chain.mine({ timestamp: now })).rejects.toThrow(/at least/);
    await expect(chain.clock.advanceTime(1e18)).rejects.toThrow(/whole milliseconds/);
    await expect(chain.clock.advanceBlocks(1e9)).rejects.toThrow(/at most/);
  });

  test('history is bounded, and a snapshot keeps its own', async () => {
    chain = await EmbeddedChain.start({ history: 3 });
    await chain.mine();
    const snapshot = await chain.snapshots.take();
    await chain.clock.advanceBlocks(10);
    expect(await chain.block(5)).toBeUndefined();
    expect(await chain.block(9)).toBeDefined();
    await expect(chain.state(snapshot.block.hash)).rejects.toThrow(/older than the last 3/);
    await chain.snapshots.restore(snapshot);
    expect((await chain.block(0))?.hash).toBe(chain.genesisHash);
  });

  test('a block whose state was dropped can still be read, replayed and built on', async () => {
    const key = Uint8Array.of(1, 2, 3);
    await chain.cheats.write([{ key, value: key }]);
    await chain.clock.advanceTime(5000);
    await transfer(chain, alice, bob, UNIT);
    const old = chain.head;
    const then = await chain.state();
    await transfer(chain, alice, bob, UNIT);
    await chain.clock.advanceBlocks(300);

    const state = await chain.state(old.hash);
    expect(state.storage).not.toBe(then.storage);
    expect(state.storage.rootHash()).toEqual(then.storage.rootHash());
    const before = await chain.sandbox({ before: { blockHash: old.hash, index: 1 } });
    expect(await balanceOf(before, bob.address)).toBe(ENDOWMENT);
    await chain.rewind(old.hash);
    expect(await chain.mine()).toMatchObject({ number: 4, parentHash: old.hash });
    expect(await (await chain.state()).read(key)).toEqual(key);
  });
});

describe('state', () => {
  test('snapshots restore in any order', async () => {
    const early = await chain.snapshots.take();
    await transfer(chain, alice, bob, UNIT);
    const late = await chain.snapshots.take();
    for (const [snapshot, gain] of [
      [early, 0n],
      [late, UNIT],
      [early, 0n],
    ] as const) {
      await chain.snapshots.restore(snapshot);
      expect(await balanceOf(await chain.state(), bob.address)).toBe(ENDOWMENT + gain);
      await transfer(chain, alice, bob, 5n * UNIT);
    }
    await expect((await EmbeddedChain.start()).snapshots.restore(early)).rejects.toThrow(/another/);
  });

  test('an extrinsic replays on the state it met', async () => {
    const { ref, fee } = await transfer(chain, alice, bob, UNIT);
    const { extrinsics } = chain.head;
    await transfer(chain, alice, bob, UNIT);

    const atDispatch = await chain.sandbox({ dispatchOf: ref });
    expect(await nonceOf(atDispatch, alice.address)).toBe(1n);
    expect(await balanceOf(atDispatch, alice.address)).toBe(ENDOWMENT - fee);
    expect(await balanceOf(atDispatch, bob.address)).toBe(ENDOWMENT);

    const before = await chain.sandbox({ before: ref });
    await before.call('BlockBuilder_apply_extrinsic', extrinsics[ref.index]!, { keep: true });
    expect(await balanceOf(before, bob.address)).toBe(ENDOWMENT + UNIT);
  });

  test("a sandbox's writes stay in it", async () => {
    const sandbox = await chain.sandbox();
    await sandbox.write(fromText('key'), fromText('value'));
    expect(await sandbox.read(fromText('key'))).toEqual(fromText('value'));
    expect(await (await chain.state()).read(fromText('key'))).toBeUndefined();
  });

  test('a cheat sets a balance that can be spent', async () => {
    const zoe = devKey('zoe');
    await chain.cheats.write(await balanceWrites(await chain.state(), zoe.address, 5n * UNIT));
    const issuance = await readStorage(await chain.state(), 'Balances.TotalIssuance');
    expect(issuance).toBe(12n * ENDOWMENT + 5n * UNIT);
    expect((await transfer(chain, zoe, bob, UNIT)).error).toBeUndefined();
    await expect(balanceWrites(await chain.state(), zoe.address, 1n)).rejects.toThrow(/at least/);
  });

  test('a chain continues alike from its saved nodes and from proofs fetched on demand', async () => {
    await transfer(chain, alice, bob, UNIT);
    const origin = await chain.state();
    const { header } = chain.head;
    const { genesisHash } = chain;

    let fetched = sourceOf([]);
    const onDemand = {
      get: (hash) => fetched.get(hash),
      load: async ({ key, childId }) => {
        fetched = sourceOf(await origin.readProof([key], childId), fetched);
      },
    };
    await transfer(chain, bob, alice, UNIT);
    for (const source of [sourceOf(origin.storage.nodes()), onDemand]) {
      const storage = State.lazy(origin.storage.rootHash(), source);
      const copy = await EmbeddedChain.start({ base: { header, genesisHash, storage } });
      await transfer(copy, bob, alice, UNIT);
      expect(copy.head.hash).toBe(chain.head.hash);
    }
    expect(toHex((await chain.state()).storage.rootHash())).toBe(
      decodeHeader(chain.head.header).stateRoot,
    );
  });
});
