import { ApiPromise, Keyring, WsProvider } from '@polkadot/api';
import { devKey } from '../../harness/base/keys';
import { cli, startCli, tempProject } from '../cli/helpers';
import { closing } from './helpers';

const keep = closing();
const FREE_PORTS = ['--port', '0', '--bundler-port', '0'];
const project = tempProject({
  'two.yaml': `
chains: { a: { id: 1000 }, b: { id: 2000 } }
contracts:
  counter: { fixture: counter, chain: b }
`,
});

test('serves each chain, and carries what a client sends', async () => {
  const running = startCli(['up', 'two.yaml', ...FREE_PORTS], project);
  keep({ close: () => (running.interrupt(), running.done) });
  const banner = await running.waitFor('counter');
  expect(banner).toMatch(/Chain a, parachain 1000\n.*Chain b, parachain 2000\n/s);
  const [a, b] = await Promise.all(
    banner.match(/ws:\S+/g)!.map(async (url) => {
      const api = await ApiPromise.create({ provider: new WsProvider(url), noInitWarn: true });
      keep({ close: () => api.disconnect() });
      return api;
    }),
  );

  const { address, publicKey } = devKey('alice//fresh');
  await a.tx.polkadotXcm
    .limitedTeleportAssets(
      { V4: { parents: 1, interior: { X1: [{ Parachain: 2000 }] } } },
      { V4: { parents: 0, interior: { X1: [{ AccountId32: { id: publicKey } }] } } },
      { V4: [{ id: { parents: 1, interior: 'Here' }, fun: { Fungible: 10n ** 12n } }] },
      0,
      'Unlimited',
    )
    .signAndSend(new Keyring({ type: 'sr25519' }).addFromUri('//Alice'));
  await running.waitFor('delivered XCM from a to b');
  expect((await b.query.system.account(address)).toJSON()).toMatchObject({
    data: { free: 10 ** 12 - 40_000_000 },
  });

  const msg = a.createType('XcmVersionedXcm', { V4: ['ClearOrigin'] }).toHex();
  const body = JSON.stringify({
    jsonrpc: '2.0',
    id: 1,
    method: 'dev_newBlock',
    params: [{ dmp: [{ msg }] }],
  });
  await fetch(banner.match(/ws(:\S+)/)![0].replace('ws', 'http'), { method: 'POST', body });
  expect(await running.waitFor('Barrier')).toMatch(/failed +XCM from relay to a/);
});

test('its line of JSON has every chain, and the first one’s fields at the top', async () => {
  const running = startCli(['up', 'two.yaml', '--json', ...FREE_PORTS], project);
  keep({ close: () => (running.interrupt(), running.done) });
  const { chains, ...first } = JSON.parse(await running.waitFor('\n'));
  expect(chains.a).toEqual({ id: 1000, ...first });
  const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'eth_supportedEntryPoints' });
  const reply = await fetch(chains.b.bundler, { method: 'POST', body });
  expect(await reply.json()).toMatchObject({ result: [chains.b.entryPoint] });
  expect(chains.b.names).toHaveProperty('counter');
  running.interrupt();
  expect(await running.done).toMatchObject({ code: 0 });
});

test.each(['--state', '--record'])('refuses %s', async (flag) => {
  expect(await cli(['up', 'two.yaml', flag, 'kept'], project)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`${flag} cannot be used with`),
  });
});
