import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decAnyMetadata, unifyMetadata } from '@polkadot-api/substrate-bindings';
import { InputError } from '../../base/errors';
import { devKey } from '../../base/keys';
import { loadFixture } from '../../contract/artifact-file';
import { unpackRuntime } from '../../executor/runtime-code';
import { blockEvents } from '../events';
import { asSudo, encodeRuntimeCall } from '../extrinsic';
import { transact } from '../transact';
import { EmbeddedChain } from './embedded-chain';
import { readRuntimeFile, shippedRuntime } from './runtime-file';

const alice = devKey('alice');
const plain = Buffer.from(unpackRuntime(shippedRuntime()));

/** Another runtime: ours, with a name replaced by one of the same length. */
const renamed = (from, to) => Buffer.from(plain.toString('latin1').replaceAll(from, to), 'latin1');

async function send(chain, name, args, { sudo = false, signer = alice } = {}) {
  const { metadata } = await chain.state();
  const call = encodeRuntimeCall(metadata, name, args);
  return transact(chain, signer, sudo ? asSudo(metadata, call) : call);
}

test('an upgrade by sudo takes effect, metadata included, and a snapshot undoes it', async () => {
  const next = renamed('set_label', 'put_label');
  const version = next.lastIndexOf('$aa-devnet$aa-devnet') + 24;
  expect(next.readUInt32LE(version)).toBe(100);
  const chain = await EmbeddedChain.start();
  const old = await chain.snapshots.take();

  const stale = await send(chain, 'system.setCode', [next], { sudo: true });
  expect(stale.error?.name).toBe('System.SpecVersionNeedsToIncrease');
  const junk = await send(chain, 'system.setCode', ['0x1234'], { sudo: true });
  expect(junk.error?.name).toBe('System.FailedToExtractRuntimeVersion');

  next.writeUInt32LE(101, version);
  const { error, ref } = await send(chain, 'system.setCode', [next], { sudo: true });
  expect(error).toBeUndefined();
  expect((await blockEvents(chain, ref.blockHash)).map(({ name }) => name)).toContain(
    'CodeUpdated',
  );
  expect((await send(chain, 'labels.put_label', ['0x01'])).error).toBeUndefined();
  await expect(send(chain, 'labels.set_label', ['0x01'])).rejects.toThrow(/no call "set_label"/);

  await chain.snapshots.restore(old);
  expect((await send(chain, 'labels.set_label', ['0x01'])).error).toBeUndefined();
});

test('metadata of version 15 lists the runtime APIs, by which clients find contracts', async () => {
  const state = await (await EmbeddedChain.start()).state();
  const answer = await state.call('Metadata_metadata_at_version', Uint8Array.of(15, 0, 0, 0));
  const { apis } = unifyMetadata(decAnyMetadata(answer));
  expect(apis.map(({ name }) => name)).toContain('ContractsApi');
});

test('a missing host function is named when it is called, and not before', async () => {
  const runtime = renamed('ed25519_verify_version_1', 'ed25519_verify_version_9');
  const chain = await EmbeddedChain.start({ runtime });
  const signer = devKey('alice', 'ed25519');
  await expect(send(chain, 'system.remark', ['0x'], { signer })).rejects.toThrow(
    'The runtime called ext_crypto_ed25519_verify_version_9, which the embedded chain lacks',
  );
  expect((await send(chain, 'system.remark', ['0x'])).error).toBeUndefined();
});

test('a runtime without pallet-contracts is refused', async () => {
  const runtime = renamed('ContractsApi_call', 'CONTRACTSAPI_CALL');
  await expect(EmbeddedChain.start({ runtime })).rejects.toThrow(/has no pallet-contracts/);
});

test('a runtime without GenesisBuilder starts from its defaults, and cannot read a plain spec', async () => {
  const runtime = renamed('GenesisBuilder_build_state', 'GENESISBUILDER_BUILD_STATE');
  const chain = await EmbeddedChain.start({ runtime });
  expect((await send(chain, 'system.remark', ['0x'], { sudo: true })).error).toBeUndefined();
  await expect(EmbeddedChain.start({ runtime, genesis: { patch: {} } })).rejects.toThrow(
    /has no GenesisBuilder to read a plain spec/,
  );
});

describe('a runtime file', () => {
  const folder = mkdtempSync(join(tmpdir(), 'aa-devnet-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each([
    ['empty', '', /found nothing/],
    ['text', 'hello, world', /Expected a runtime's Wasm/],
    ['cut short', plain.subarray(0, 5000), /not valid Wasm/],
    ['compressed and cut short', shippedRuntime().subarray(0, 5000), /cannot be decompressed/],
    ['a contract', loadFixture('counter').code, /Expected a FRAME runtime/],
  ])('that is %s is bad input', (name, content, message) => {
    const file = join(folder, `${name}.wasm`);
    writeFileSync(file, content);
    expect(() => readRuntimeFile(file)).toThrow(message);
    expect(() => readRuntimeFile(file)).toThrow(InputError);
    expect(() => readRuntimeFile(file)).toThrow(expect.objectContaining({ place: { file } }));
  });
});
