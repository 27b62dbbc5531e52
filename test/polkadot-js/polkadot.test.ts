import { Keyring } from '@polkadot/api';
import { startDevnet, UNIT } from '../../harness';
import { keySigner, signUserOp } from '../../harness/client';
import { apiOf, callOf, contractOf, ownerOf } from '../../harness/polkadot';
import { servedChain, until } from '../node/helpers';

const pairOf = (uri, type = 'sr25519') => new Keyring({ type }).addFromUri(uri);
const inBlock = (tx, signer) =>
  new Promise((resolve, reject) => {
    tx.signAndSend(signer, (result) => result.status.isInBlock && resolve(result)).catch(reject);
  });

describe.each(['embedded', 'remote'])('on the %s backend', (backend) => {
  let node, devnet, api;
  beforeAll(async () => {
    node = backend === 'remote' ? await servedChain() : undefined;
    devnet = await startDevnet({ backend: node?.url });
    await devnet.deploy('token', { fixture: 'psp22_token', args: [1000] });
    api = await apiOf(devnet);
  });
  afterAll(async () => {
    await devnet.close();
    await node?.close();
  });

  test('the API transfers, and hears the events', async () => {
    const heard = [];
    const stop = await api.query.system.events((records) =>
      heard.push(...records.map(({ event }) => event.method)),
    );
    const before = await devnet.balance('dave');
    await inBlock(
      api.tx.balances.transferKeepAlive(devnet.address('dave'), 12345),
      pairOf('//Bob'),
    );
    expect(await devnet.balance('dave')).toBe(before + 12345n);
    await until(() => heard.includes('Transfer'));
    stop();
    expect(await apiOf(devnet)).toBe(api);
  });

  test('a contract answers queries, and its message is a call of an operation', async () => {
    await devnet.addAccount('wallet', { kind: 'simple', owner: 'bob', balance: '5 UNIT' });
    await devnet.call('token.transfer', { args: ['wallet', 100, '0x'] });
    const token = await contractOf(devnet, 'token');
    const [dave, before] = [devnet.address('dave'), await devnet.balance('dave')];
    const calls = [
      token.tx['psp22::transfer']({}, dave, 40, []),
      api.tx.balances.transferKeepAlive(dave, UNIT),
    ];
    expect((await devnet.op('wallet', { calls: calls.map(callOf) })).status).toBe('succeeded');

    const gasLimit = api.registry.createType('WeightV2', {
      refTime: 10n ** 11n,
      proofSize: 10n ** 6n,
    });
    const { output } = await token.query['psp22::balanceOf'](dave, { gasLimit }, dave);
    expect(output.toJSON()).toEqual({ ok: 40 });
    expect(await devnet.balance('dave')).toBe(before + UNIT);
  });

  test('errors read as a node’s do', async () => {
    const stale = api.tx.balances
      .transferKeepAlive(devnet.address('dave'), 1)
      .signAndSend(pairOf('//Bob'), { nonce: 0 });
    await expect(stale).rejects.toThrow(/1010.*outdated/);
    expect(() => callOf(api.tx.system.remark('hello'))).toThrow('found system.remark');
    expect(() => callOf(Promise.resolve())).toThrow("Expected a contract's message");
    await expect(contractOf(devnet, 'tokn')).rejects.toMatchObject({
      hint: expect.stringContaining('token'),
    });
  });

  test('closing the devnet disconnects it', async () => {
    expect(api.isConnected).toBe(true);
    await devnet.close();
    await until(() => !api.isConnected);
  });
});

test('the API follows a snapshot back, and can go on from there', async () => {
  const devnet = await startDevnet();
  const [api, dave] = [await apiOf(devnet), devnet.address('dave')];
  const start = await devnet.balance('dave');
  const seen = [];
  await api.query.system.account(dave, ({ data }) => seen.push(data.free.toBigInt() - start));
  const snapshot = await devnet.snapshot();
  for (const amount of [5n, 7n]) {
    await inBlock(api.tx.balances.transferKeepAlive(dave, amount), pairOf('//Bob'));
    expect((await api.query.system.account(dave)).data.free.toBigInt()).toBe(start + amount);
    await snapshot.restore();
    expect((await api.query.system.account(dave)).data.free.toBigInt()).toBe(start);
  }
  await until(() => seen.length === 5);
  expect(seen).toEqual([0n, 5n, 0n, 7n, 0n]);

  await api.disconnect();
  expect((await (await apiOf(devnet)).query.system.account(dave)).data.free.toBigInt()).toBe(start);
  await devnet.close();
});

test.each(['sr25519', 'ecdsa'])('a keyring’s %s pair signs for an account', async (scheme) => {
  const devnet = await startDevnet();
  await apiOf(devnet); // The keyring needs the Wasm that this sets up.
  await devnet.addAccount('wallet', { kind: 'simple', owner: 'bob', scheme, balance: '5 UNIT' });
  const op = await devnet.buildOp('wallet');
  const send = async (uri) => {
    const signer = keySigner(ownerOf(pairOf(uri, scheme)));
    return devnet.bundler.send(await signUserOp(op, devnet.bundler.domain, { signer }));
  };
  await expect(send('//Eve')).rejects.toThrow('AA24');
  await expect(send('//Bob')).resolves.toMatch(/^0x/);
  await devnet.close();
});
