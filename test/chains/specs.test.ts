// Chain specs, made from our own runtimes.

import { UNIT } from '../../harness/base/amount';
import { toHex } from '../../harness/base/bytes';
import { InputError } from '../../harness/base/errors';
import { devKey } from '../../harness/base/keys';
import { serveDevnet } from '../../harness/api/serve-devnet';
import { balanceOf } from '../../harness/chain/accounts';
import { EmbeddedChain } from '../../harness/chain/embedded/embedded-chain';
import { readRuntimeFile, shippedRuntime } from '../../harness/chain/embedded/runtime-file';
import { readSpecFile } from '../../harness/chain/embedded/spec-file';
import { paraIdOf } from '../../harness/chain/parachain/messages';
import { startDevnet } from '../../harness/devnet/start';
import { openChain } from '../../harness/launch/open-chain';
import { connect } from '../../harness/sdk/client/client';
import { closing } from '../node/helpers';
import { playOne, SPONSORED, scratchFiles } from './helpers';

const keep = closing();
const write = scratchFiles();
const code = toHex(shippedRuntime());

const plainSpec = (tokenDecimals, patch = {}) =>
  JSON.stringify({
    properties: { tokenDecimals, tokenSymbol: 'TEST' },
    genesis: { runtimeGenesis: { code, patch } },
  });

test("a sponsored operation passes on a parachain's raw spec, traced and covered", async () => {
  const chain = await EmbeddedChain.start({ runtime: readRuntimeFile('parachain'), paraId: 4321 });
  const raw = (await chain.state()).storage.flatten();
  const chainSpec = write('raw.json', JSON.stringify({ genesis: { raw } }));
  expect(await paraIdOf(await (await openChain({ chainSpec })).state())).toBe(4321);

  const options = { devnet: { chainSpec }, trace: true, coverage: true };
  const result = await playOne(write('sponsored.yaml', SPONSORED), options);
  expect(result.failure).toBeUndefined();
  expect(result.steps[0].trace.roots).toHaveLength(1);
  expect(result.coverage).toBeDefined();
});

test('a plain spec keeps its large balances exact, and the development keys are added', async () => {
  const [rich, balance] = [devKey('rich').address, 10n ** 30n + 1n];
  const text = plainSpec(18, { balances: { balances: [[rich, 'BALANCE']] } }).replace(
    '"BALANCE"',
    String(balance),
  );
  const state = await (await openChain({ chainSpec: write('plain.json', text) })).state();
  expect(await balanceOf(state, rich)).toBe(balance);
  expect(await balanceOf(state, devKey('alice').address)).toBe(10n ** 24n);
});

describe('UNIT', () => {
  test('is one token of each devnet, also when two work at once and after a save', async () => {
    const fine = keep(await startDevnet({ chainSpec: write('18.json', plainSpec(18)) }));
    const usual = keep(await startDevnet());
    const resumed = keep(await startDevnet({ state: await fine.save() }));
    const devnets = [fine, usual, resumed];
    await Promise.all(devnets.map((devnet) => devnet.set({ balance: { dave: '1.5 UNIT' } })));
    const balances = await Promise.all(devnets.map((devnet) => devnet.balance('dave')));
    expect(balances).toEqual([15n * 10n ** 17n, (3n * UNIT) / 2n, 15n * 10n ** 17n]);
    expect(fine.bundler.config.minStake).toBe(10n ** 18n);
  });

  test('has as many decimals in a scenario as the chain has', async () => {
    const file = write(
      'dust.yaml',
      `steps:
  - transfer: dave
    value: 0.000000001000000001 UNIT
    expect: { changes: { balance: { dave: 1000000001 } } }`,
    );
    const chainSpec = write('18.json', plainSpec(18));
    expect(await playOne(file, { devnet: { chainSpec } })).toMatchObject({ status: 'passed' });
    expect((await playOne(file, {})).failure.hint).toContain('up to 12 decimals');
  });

  test('is served to clients', async () => {
    const devnet = keep(await startDevnet({ chainSpec: write('15.json', plainSpec(15)) }));
    const { chain, bundler } = keep(await serveDevnet(devnet));
    const client = keep(await connect({ chain, bundler }));
    expect(await client.chain.info()).toEqual({
      name: 'Development',
      decimals: 15,
      symbol: 'TEST',
      ss58Prefix: 42,
      existentialDeposit: 10n ** 9n,
      depositPerItem: 10n ** 11n,
      depositPerByte: 5n * 10n ** 6n,
    });
  });
});

test.each([
  ['is no JSON', '{', /Expected a chain spec/],
  ['has no genesis', '{}', /an object at genesis, found/],
  [
    'has no state',
    '{ "genesis": { "stateRootHash": "0x00" } }',
    /genesis.raw or genesis.runtimeGenesis/,
  ],
  ['has no runtime', '{ "genesis": { "raw": { "top": {} } } }', /\(the runtime\)/],
  [
    'has a value that is no hex',
    JSON.stringify({ genesis: { raw: { top: { '0x3a636f6465': code, '0x01': 5 } } } }),
    /hex at genesis.raw.top.0x01, found 5/,
  ],
])('a spec that %s is bad input', (_what, text, message) => {
  const file = write('bad.json', text);
  expect(() => readSpecFile(file)).toThrow(message);
  expect(() => readSpecFile(file)).toThrow(
    expect.objectContaining({ name: 'InputError', place: expect.objectContaining({ file }) }),
  );
});

test.each([
  [{ nonsense: 1 }, /refused its genesis configuration: .*nonsense/],
  [
    { balances: { balances: [[devKey('bob').address, 1]] } },
    /configuration: the balance of any account should/,
  ],
])('a configuration that the runtime refuses is bad input: %j', async (patch, message) => {
  const opening = openChain({ chainSpec: write('refused.json', plainSpec(12, patch)) });
  await expect(opening).rejects.toThrow(message);
  await expect(opening).rejects.toThrow(InputError);
});
