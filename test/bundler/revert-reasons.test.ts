// The same bytes are another error in each contract.

import { fromHex, toHex } from '../../harness/base/bytes';
import { blake2_256 } from '../../harness/base/hash';
import { serveBundler } from '../../harness/bundler/server/serve';
import { loadFixture } from '../../harness/contract/artifact-file';
import { contextOf } from '../../harness/devnet/methods';
import { startDevnet } from '../../harness/devnet/start';
import { describeFailure, describeRefusal } from '../../harness/protocol/validation';
import { BundlerClient } from '../../harness/sdk/client/bundler-client';
import { closing } from '../node/helpers';
import { fileWith } from '../scenario/files';

const keep = closing();

/** A fixture as a user's own contract: other code, and other names for its errors. */
function ownBundle(fixture, from, to) {
  const { metadata, code } = loadFixture(fixture);
  const json = JSON.parse(JSON.stringify(metadata).replaceAll(`"${from}"`, `"${to}"`));
  // A custom section of Wasm changes its hash and nothing else.
  const wasm = `${toHex(code)}00020178`;
  return fileWith(
    JSON.stringify({
      ...json,
      source: { ...json.source, hash: toHex(blake2_256(fromHex(wasm))), wasm },
    }),
    'own.contract',
  );
}

async function served(devnet) {
  return keep(new BundlerClient(keep(await serveBundler(devnet.bundler)).httpUrl));
}

async function reasons(devnet, op) {
  const client = await served(devnet);
  const estimate = await client.estimate(op).catch(({ message }) => message);
  const hash = await client.send(op);
  await devnet.bundle();
  return [estimate, (await client.waitForReceipt(hash)).failure.message];
}

const DECREMENT = { calls: [{ call: 'counter.get' }, { call: 'counter.decrement' }] };

test('an estimate and a receipt name the error of the contract that was called', async () => {
  const devnet = keep(await startDevnet());
  await devnet.deploy('counter', { bundle: ownBundle('counter', 'Underflow', 'BelowZero') });
  await devnet.addAccount('wallet', { kind: 'simple', deposit: '50 UNIT' });
  const op = await devnet.buildOp('wallet', DECREMENT);
  const expected = ['Execution failed in call 1: BelowZero', 'Call 1 failed: BelowZero'];
  const resumed = keep(await startDevnet({ state: await devnet.save() }));
  expect(await reasons(resumed, op)).toEqual(expected);

  jest.spyOn(devnet.bundler.labels, 'artifact').mockReturnValue(undefined);
  const unknown = expect.stringMatching(/: it reverted with 0x00010\d$/);
  expect(await reasons(devnet, op)).toEqual([unknown, unknown]);
});

test("a refusal names the error of the entity's own type", async () => {
  const devnet = keep(await startDevnet());
  const bundle = ownBundle('simple_account', 'NotEntryPoint', 'Frozen');
  // It trusts another EntryPoint, so it refuses with its first variant.
  const owner = { Sr25519: devnet.key('bob').publicKey };
  const sender = await devnet.deploy('own', { bundle, args: ['eve', owner] });
  await devnet.transfer('own', { value: '50 UNIT' });
  await devnet.addAccount('wallet', { kind: 'simple', deposit: '50 UNIT', deployed: true });
  const op = { ...(await devnet.buildOp('wallet')), sender };
  const client = await served(devnet);
  await expect(client.estimate(op)).rejects.toThrow(/^AA23 .*: Frozen$/);
  await expect(client.send(op)).rejects.toThrow(/^AA23 .*: Frozen$/);
});

test('code that was only uploaded is still known after a restart', async () => {
  const devnet = keep(await startDevnet());
  const codeHash = await devnet.upload({ bundle: ownBundle('counter', 'Underflow', 'BelowZero') });
  const resumed = keep(await startDevnet({ state: await devnet.save() }));
  expect(contextOf(resumed).names.code.find(codeHash)?.codeHash).toBe(codeHash);
});

test("without an ABI, a first variant is never taken for the protocol's", () => {
  const failure = { tag: 'Reverted', value: fromHex('0x000100') };
  expect(describeFailure(failure)).toBe('it reverted with 0x000100');
  expect(describeRefusal(failure)).toBe('it reverted with 0x000100');
});
