// Chains whose pallet-contracts is not quite ours.

import { fromHex } from '../../harness/base/bytes';
import { devKey } from '../../harness/base/keys';
import { createContext } from '../../harness/bundler/context';
import { feeScheduleOf } from '../../harness/bundler/fees';
import { measureOverheads } from '../../harness/bundler/measure-overheads';
import { EmbeddedChain } from '../../harness/chain/embedded/embedded-chain';
import { shippedRuntime } from '../../harness/chain/embedded/runtime-file';
import { decodeExtrinsic } from '../../harness/chain/extrinsic';
import { InvalidTransactionError } from '../../harness/chain/invalid-transaction';
import { storageWrite } from '../../harness/chain/storage';
import { loadFixture } from '../../harness/contract/artifact-file';
import { withPalletsLocks } from '../../harness/contract/earlier-pallets';
import { devnetOn } from '../../harness/devnet/methods';
import { startDevnet } from '../../harness/devnet/start';
import { DevnetProvider } from '../../harness/devnet/provider';
import { unpackRuntime } from '../../harness/executor/runtime-code';
import { NO_SURPLUS, UNMETERED_GAS, USUAL_OVERHEADS } from '../../harness/protocol/overheads';
import { closing } from '../node/helpers';
import { playOne, SPONSORED, scratchFiles } from './helpers';

const keep = closing();
const write = scratchFiles();

/** The file of our runtime with some bytes replaced by as many others. */
function runtimeWith(name, from, to) {
  const [old, fresh] = [from, to].map((bytes) => Buffer.from(bytes).toString('latin1'));
  const text = Buffer.from(unpackRuntime(shippedRuntime())).toString('latin1');
  expect([text.includes(old), fresh.length]).toEqual([true, old.length]);
  return write(
    name,
    Buffer.from(
      text.replaceAll(old, () => fresh),
      'latin1',
    ),
  );
}

test("measuring our own runtime's overheads gives what the constants say", async () => {
  const { chain, entryPoint } = keep(await startDevnet());
  const state = await chain.sandbox();
  const context = await createContext({ chain, entryPoint, signer: devKey('bundler') }, state);
  const schedule = await feeScheduleOf(state, context);
  expect(schedule).toMatchObject(USUAL_OVERHEADS);

  const empty = { refTime: schedule.emptyRefTime, proofSize: 0n };
  const measured = await measureOverheads(state, context, { ...schedule, empty });
  expect(measured).toMatchObject({ surplus: NO_SURPLUS, echo: 1n });
  for (const part of ['operation', 'byte']) {
    const ratio = Number(measured.unmetered[part]) / Number(UNMETERED_GAS[part]);
    expect(ratio).toBeGreaterThan(1);
    expect(ratio).toBeLessThan(1.3);
  }
});

test('a pallet that lacks a host function of the EntryPoint says so, and runs plain calls', async () => {
  const runtime = runtimeWith('lacking.wasm', 'weight_to_fee', 'weight_to_foo');
  const { failure } = await playOne(write('sponsored.yaml', SPONSORED), { devnet: { runtime } });
  expect(failure).toMatchObject({
    kind: 'environment',
    message: expect.stringMatching(/cannot run the EntryPoint. It imports seal0.weight_to_fee,/),
  });

  const plain = `contracts: { counter: { fixture: counter } }
steps:
  - { call: counter.add, args: [2], expect: { events: [counter.Counted] } }
  - snapshot: before
  - advance: 1h
  - set: { balance: { dave: 5 UNIT } }
  - restore: before
  - { query: counter.get, expect: { returns: 2 } }`;
  const result = await playOne(write('plain.yaml', plain), { devnet: { runtime }, coverage: true });
  expect(result.failure).toBeUndefined();
});

test.each([
  ['has earlier names for', ['Contracts.MaxDelegateDependencies'], ['add_delegate_dependency']],
  ['has no', [], []],
])('the factory fits a pallet that %s locks', (_what, constants, expected) => {
  const metadata = { has: (_kind, name) => constants.includes(name) };
  const module = new WebAssembly.Module(
    withPalletsLocks(metadata, loadFixture('account_factory').code),
  );
  const names = WebAssembly.Module.imports(module).map(({ name }) => name);
  expect(names.filter((name) => name.includes('dependency'))).toEqual(expected);
});

test.each([
  ['uploads', ['upload_code', 'instantiate_with_code']],
  ['all deployments', ['upload_code', 'instantiate_with_code', 'instantiate']],
])('on a chain that forbids %s, contracts are deployed by a cheat', async (_what, forbidden) => {
  const chain = await EmbeddedChain.start();
  const { metadata } = await chain.state();
  const submit = chain.submit.bind(chain);
  chain.submit = async (extrinsic) => {
    if (!forbidden.includes(decodeExtrinsic(metadata, extrinsic).call)) return submit(extrinsic);
    throw new InvalidTransactionError('Call');
  };
  const provider = keep(new DevnetProvider({}, async () => chain));
  const devnet = devnetOn(await provider.fresh(), () => provider.close());
  await devnet.deploy('token', { fixture: 'token', args: [1000] });
  await devnet.addAccount('wallet', { kind: 'simple', balance: '5 UNIT' });
  await devnet.call('token.transfer', { args: ['wallet', 9, '0x'] });
  const calls = [{ call: 'token.transfer', args: ['dave', 4, '0x'] }];
  expect((await devnet.op('wallet', { calls })).status).toBe('succeeded');
  expect((await devnet.query('token.balance_of', { args: ['wallet'] })).returned).toBe(5n);
});

test("a panic in a block's own work is told in words", async () => {
  const chain = await EmbeddedChain.start();
  const { metadata } = await chain.state();
  const write = storageWrite(metadata, { name: 'Timestamp.DidUpdate', value: false });
  await expect(chain.cheats.write([write])).rejects.toThrow(
    /^The runtime aa-devnet refuses block 1( in pallet-timestamp[\d.-]*)?: Timestamp must be updated once in the block$/,
  );
});

test('extrinsics of version 5 are read', async () => {
  const { metadata } = await (await EmbeddedChain.start()).state();
  const remark = { pallet: 'System', call: 'remark', args: { remark: '0x2a' }, signer: undefined };
  const read = (hex) =>
    decodeExtrinsic(metadata, Uint8Array.of((hex.length / 2) << 2, ...fromHex(hex)));
  expect(read('05' + '0000042a')).toEqual({ ...remark, nonce: undefined });
  // The extensions' version, an immortal era, the nonce 7 and no tip.
  expect(read('45' + '00001c00' + '0000042a')).toEqual({ ...remark, nonce: 7n });
  expect(() => read('45' + '01001c00' + '0000042a')).toThrow('extensions of version 0, found 1');
});
