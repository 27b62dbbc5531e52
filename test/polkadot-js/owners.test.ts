import { Keyring } from '@polkadot/api';
import { cryptoWaitReady } from '@polkadot/util-crypto';
import { concat, fromHex, fromText, toHex } from '../../harness/base/bytes';
import { transfer, UNIT } from '../../harness/client';
import { ownerOf } from '../../harness/polkadot';
import { alice, dave, servedDevnet } from '../sdk/devnet';

const devnet = servedDevnet();
beforeAll(cryptoWaitReady);

const pairOf = (type) => new Keyring({ type }).addFromUri('//Someone');
/** As an extension does: it signs the data inside <Bytes>. */
const extensionWith = (pair) => ({
  signRaw: async ({ data }) => ({
    signature: toHex(pair.sign(concat(fromText('<Bytes>'), fromHex(data), fromText('</Bytes>')))),
  }),
});

test.each([
  ['a pair', 'sr25519', (pair) => ownerOf(pair)],
  ['a pair', 'ecdsa', (pair) => ownerOf(pair)],
  ['an extension', 'sr25519', (pair) => ownerOf({ address: pair.address }, extensionWith(pair))],
  [
    'an extension',
    'ed25519',
    (pair) => ownerOf({ address: pair.address, type: 'ed25519' }, extensionWith(pair)),
  ],
])('%s of %s owns an account', async (_what, type, ownerFrom) => {
  const { client } = devnet;
  const account = await client.modularAccount({ owners: [ownerFrom(pairOf(type))] });
  await client.transact(alice, transfer(account, 20n * UNIT));
  const receipt = await account.send({ calls: [transfer(dave, UNIT)] });
  expect(receipt.success).toBe(true);
});

test('what cannot sign is refused at once', () => {
  const pair = pairOf('ecdsa');
  expect(() => ownerOf({ address: pair.address })).toThrow('Expected a keyring pair');
  expect(() => ownerOf({ address: pair.address }, {})).toThrow('no signRaw');
  expect(() => ownerOf({ address: pair.address, type: 'ecdsa' }, extensionWith(pair))).toThrow(
    'publicKey',
  );
  pair.lock();
  expect(() => ownerOf(pair)).toThrow('locked');
});
